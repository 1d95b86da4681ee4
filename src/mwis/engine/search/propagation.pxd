cimport cython

from mwis.engine.base.meter cimport Meter
from mwis.engine.base.native cimport IntList, WideList, WordList, i32, i128, ix, u64

ctypedef u64* Bits


@cython.final
cdef class Propagator:
    cdef Meter meter
    cdef ix words
    cdef Bits rows
    cdef Bits candidates
    cdef i128 unpaid

    cdef WordList cliques
    cdef WideList prices
    cdef IntList priced
    cdef IntList undecided

    cdef WordList alive
    cdef WordList needed
    cdef WordList removed
    cdef IntList reasons
    cdef IntList blamed

    cdef int begin(self, Bits rows, Bits candidates, ix words) except -1 nogil
    cdef int add(self, i32* members, ix size, i128 price) except -1 nogil
    cdef int absorb(self, ix v, i128 weight) except -1 nogil
    cdef ix _conflict(self, ix v) except -2 nogil
    cdef int _refund(self, ix empty) except -1 nogil
