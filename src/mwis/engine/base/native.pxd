# The C types of every kernel, and views of NumPy arrays as spans.
#
# A span does not own its array: the caller keeps the array alive. Spans and vectors check their
# indices in a build with MWIS_BOUNDS_CHECK=1.

from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBuffer_Release, PyObject_GetBuffer
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libcpp.span cimport span
from libcpp.vector cimport vector

ctypedef Py_ssize_t ix  # any index or count in a local variable
ctypedef int32_t i32    # a vertex in an array
ctypedef int64_t i64
ctypedef uint8_t u8
ctypedef uint64_t u64

cdef extern from "native.h" nogil:
    # Cython takes this for a long long, so every variable that holds one must be annotated.
    ctypedef long long i128 "mwis_i128"
    const i128 HUGE "MWIS_HUGE"
    const i64 FOREVER "(INT64_MAX / 4)"  # more work than will ever be done
    const u64 ONE "UINT64_C(1)"
    i128 larger "mwis_larger"(i128, i128)
    i128 lesser "mwis_lesser"(i128, i128)
    int bit_length "mwis_bit_length"(i128)
    int lowest_bit "mwis_lowest_bit"(u64)
    int count_bits "mwis_count_bits"(u64)
    void prefetch "mwis_prefetch"(const void*)

ctypedef span[u8] Bytes
ctypedef span[i32] Ints
ctypedef span[i64] Longs
ctypedef span[i128] Wides
ctypedef span[double] Doubles

ctypedef vector[u8] ByteList
ctypedef vector[i32] IntList
ctypedef vector[i64] LongList
ctypedef vector[i128] WideList
ctypedef vector[u64] WordList
ctypedef vector[double] DoubleList
ctypedef ByteList* ByteListRef
ctypedef IntList* IntListRef
ctypedef WideList* WideListRef

# Weights in one of their three widths; see integers.py.
ctypedef fused Column:
    Longs
    Wides
    list

# The two widths that need no GIL.
ctypedef fused Table:
    Longs
    Wides


cdef inline u64 next_random(u64* state) noexcept nogil:
    # A linear congruential step, with its weak low bits mixed with the high ones.
    state[0] = state[0] * 6364136223846793005ULL + 1442695040888963407ULL
    return state[0] ^ (state[0] >> 32)


cdef inline double next_fraction(u64* state) noexcept nogil:
    # From 0 up to 1.
    return <i64>(next_random(state) >> 11) * 1.1102230246251565e-16


cdef inline Longs longs_in(ByteListRef buffer, ix first) noexcept nogil:
    return Longs(<i64*>buffer.data(), buffer.size() // 8).subspan(first)


cdef inline Wides wides_in(ByteListRef buffer, ix first) noexcept nogil:
    return Wides(<i128*>buffer.data(), buffer.size() // 16).subspan(first)


cdef inline void* data_of(object array, ix itemsize, size_t* count) except? NULL:
    cdef Py_buffer view
    PyObject_GetBuffer(array, &view, PyBUF_C_CONTIGUOUS)
    cdef void* data = view.buf
    cdef bint fits = view.itemsize == itemsize and (view.len == 0 or <size_t>data % itemsize == 0)
    count[0] = view.len // itemsize
    PyBuffer_Release(&view)
    if not fits:
        raise TypeError(f"a kernel needs an aligned array of {itemsize}-byte items")
    return data


cdef inline Bytes as_bytes(object array) except *:
    cdef size_t count = 0
    cdef u8* data = <u8*>data_of(array, 1, &count)
    return Bytes(data, count)


cdef inline Ints as_ints(object array) except *:
    cdef size_t count = 0
    cdef i32* data = <i32*>data_of(array, 4, &count)
    return Ints(data, count)


cdef inline Longs as_longs(object array) except *:
    cdef size_t count = 0
    cdef i64* data = <i64*>data_of(array, 8, &count)
    return Longs(data, count)


cdef inline Wides as_wides(object array) except *:
    cdef size_t count = 0
    cdef i128* data = <i128*>data_of(array, 16, &count)
    return Wides(data, count)


cdef inline Doubles as_doubles(object array) except *:
    cdef size_t count = 0
    cdef double* data = <double*>data_of(array, 8, &count)
    return Doubles(data, count)
