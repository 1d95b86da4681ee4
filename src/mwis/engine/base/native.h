// What the kernels need from the compiler and Cython cannot spell.
#pragma once
#include <cstdint>

typedef __int128 mwis_i128;

// These work in the width of their arguments, whatever Cython is told.
template <class A, class B> static inline auto mwis_larger(A a, B b) { return a > b ? a : b; }
template <class A, class B> static inline auto mwis_lesser(A a, B b) { return a < b ? a : b; }

// Above every sum of weights, and small enough that two of it can be added.
#define MWIS_HUGE ((((mwis_i128)1) << 126) - 1)

static inline int mwis_bit_length(unsigned __int128 x) {
    uint64_t high = x >> 64, low = x;
    return high ? 128 - __builtin_clzll(high) : low ? 64 - __builtin_clzll(low) : 0;
}
