cimport cython
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from mwis.engine.base.meter cimport Meter
from mwis.engine.base.native cimport HUGE, ByteList, IntList, LongList, WideList, i32, i64, i128, ix
from mwis.engine.graphs.piece cimport Ref

ctypedef pair[i128, i32] Keyed


@cython.final
cdef class ForestBound:
    cdef Meter meter
    cdef WideList share

    cdef LongList first
    cdef IntList members
    cdef WideList price
    cdef WideList rest
    cdef IntList candidates
    cdef LongList seen
    cdef i64 stamp
    cdef vector[Keyed] keyed

    cdef IntList leader
    cdef IntList parent
    cdef IntList degree
    cdef IntList order
    cdef ByteList taken
    cdef IntList excess
    cdef WideList gain
    cdef WideList margin
    cdef int shift
    cdef i128 scaled

    cdef i128 cover(self, Ref piece) except? HUGE nogil
    cdef i128 tighten(self, Ref piece, i128 target, ix rounds) except? HUGE nogil
    cdef i128 flipped(self, ix v) noexcept nogil
    cdef i128 guess(self, Ref piece) except? HUGE nogil
    cdef int _clique(self, Ref piece, ix v) except -1 nogil
    cdef int _span(self, Ref piece) except -1 nogil
    cdef bint _join(self, ix u, ix v) noexcept nogil
    cdef i128 _solve(self) noexcept nogil
