cimport cython

from mwis.engine.base.native cimport i64


@cython.final
cdef class Meter:
    cdef readonly i64 work
    cdef i64 due
    cdef i64 interval
    cdef object check

    cdef int spend(self, i64 amount) except -1 nogil
