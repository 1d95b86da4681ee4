cimport cython

from mwis.engine.base.meter cimport Meter
from mwis.engine.base.native cimport ByteList, IntList, LongList, i64, ix, u64
from mwis.engine.graphs.piece cimport Ref


@cython.final
cdef class Annealer:
    cdef Meter meter
    cdef u64 state
    cdef LongList weight
    cdef LongList profit
    cdef LongList allowed
    cdef ByteList taken
    cdef ByteList best
    cdef IntList region
    cdef i64 value

    cdef int improve(self, Ref piece, i64 budget) except -1 nogil
    cdef int _begin(self, Ref piece) except -1 nogil
    cdef int _heat(self, double temperature) except -1 nogil
    cdef ix _sweep(self, Ref piece) except -1 nogil
    cdef void _flip(self, Ref piece, ix v) noexcept nogil
    cdef int merge(self, Ref piece) except -1 nogil
