cimport cython

from mwis.engine.base.meter cimport Meter
from mwis.engine.base.native cimport ByteList, IntList, Ints, LongList, WideList, ix
from mwis.engine.graphs.piece cimport Ref
from mwis.engine.elimination.planning cimport Planner

cdef extern from * nogil:
    """
    #include <sys/mman.h>
    // Faults on small pages cost as much as filling a large table does.
    static inline void mwis_ask_huge_pages(void* data, size_t size) {
    #ifdef MADV_HUGEPAGE
        size_t page = 1 << 21, skip = -(size_t)data % page;
        if (size > skip + page) madvise((char*)data + skip, size - skip, MADV_HUGEPAGE);
    #endif
    }
    """
    void ask_huge_pages "mwis_ask_huge_pages"(void*, size_t)


@cython.final
cdef class Eliminator:
    cdef Meter meter
    cdef Planner planner
    cdef ByteList tables
    cdef ByteList gains
    cdef LongList gains_at
    cdef IntList image
    cdef IntList step
    cdef WideList loss

    cdef int direct(self, Ref piece) except -1 nogil
    cdef int choose(self, Ref piece) except -1 nogil
    cdef int inverse(self, Ref piece) except -1 nogil
    cdef int release(self) except -1 nogil
    cdef int _clear(self, ix b) except -1 nogil
    cdef int _collect(self, ix b, ix top, ix child) except -1 nogil
    cdef int _distribute(self, ix b, ix top, ix child) except -1 nogil
    cdef Ints _block(self, ix b, ix e) noexcept nogil
    cdef Ints _project(self, ix b, ix top, ix child) noexcept nogil
