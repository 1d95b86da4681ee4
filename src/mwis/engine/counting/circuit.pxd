cimport cython
from libcpp.vector cimport vector

from mwis.engine.base.meter cimport Meter
from mwis.engine.base.native cimport ByteList, IntList, i64, ix

cdef enum:
    EMPTY = 0  # the node whose only set is the empty one

# The number digits * 2**(256 * blocks), where `digits` is 0 or from 1 up to 2**256.
cdef struct Size:
    double digits
    i64 blocks


@cython.final
cdef class Circuit:
    cdef readonly ix n
    cdef ix most
    cdef IntList left, right
    cdef ByteList is_choice
    cdef vector[Size] size

    cdef ix both(self, ix a, ix b) except -1 nogil
    cdef ix either(self, ix a, ix b) except -1 nogil
    cdef ix _gate(self, ix a, ix b, bint is_choice) except -1 nogil
    cdef object _exact(self, ix node, list large)
