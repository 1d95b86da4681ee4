cimport cython

from mwis.engine.base.native cimport ByteListRef, IntList, ix


@cython.final
cdef class Rows:
    cdef IntList first
    cdef IntList members
    cdef IntList factors
    cdef IntList limits

    cdef int put(self, ix v, ix factor) except -1 nogil
    cdef int close(self, ix limit) except -1 nogil
    cdef int append(self, Rows other) except -1 nogil
    cdef int keep(self, ByteListRef wanted) except -1 nogil
    cdef int truncate(self, ix count) except -1 nogil
