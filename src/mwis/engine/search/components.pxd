from mwis.engine.base.native cimport WideListRef, i64
from mwis.engine.graphs.piece cimport Ref


cdef class Analyst:
    cdef int analyse(self, Ref piece, i64 rate) except -1 nogil
    cdef int accept(self, Ref piece, WideListRef loss) except -1 nogil
