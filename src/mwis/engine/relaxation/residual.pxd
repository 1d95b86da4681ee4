cimport cython

from mwis.engine.base.meter cimport Meter
from mwis.engine.base.native cimport IntList, LongList, i64, i128, ix
from mwis.engine.graphs.piece cimport Piece
from mwis.engine.relaxation.program cimport Program
from mwis.engine.search.branch_reduce cimport BranchAndReduce


@cython.final
cdef class Residual:
    cdef Meter meter
    cdef Program program
    cdef BranchAndReduce search
    cdef i64 stamp
    cdef LongList seen
    cdef IntList reached, members
    cdef Piece part
    cdef ix flipped
    cdef i128 gain
    cdef bint found
    cdef IntList changed

    cdef int collect(self, double least_share, ix most) except -1 nogil
    cdef bint _admits(self, ix v, double least_share) noexcept nogil
    cdef int solve(self, i64 budget) except -1 nogil
