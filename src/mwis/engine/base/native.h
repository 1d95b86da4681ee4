// What the kernels need from the compiler and Cython cannot spell. Every use of a compiler's
// extensions is here, beside its equal in standard C++20, which MWIS_PORTABLE forces.
#pragma once
#include <cstddef>
#include <cstdint>
#include <type_traits>

#if defined(__GNUC__) && defined(__SIZEOF_INT128__) && !defined(MWIS_PORTABLE)

typedef __int128 mwis_i128;
#define mwis_leading_zeros __builtin_clzll
#define mwis_lowest_bit __builtin_ctzll
#define mwis_count_bits __builtin_popcountll
#define mwis_prefetch __builtin_prefetch
#define mwis_fetch(address) __builtin_prefetch(address, 0, 2)

#else

#include <bit>
#include <int128.h>

typedef mwis::Int128 mwis_i128;
static inline int mwis_leading_zeros(uint64_t x) { return std::countl_zero(x); }
static inline int mwis_lowest_bit(uint64_t x) { return std::countr_zero(x); }
static inline int mwis_count_bits(uint64_t x) { return std::popcount(x); }
static inline void mwis_prefetch(const void*) {}
static inline void mwis_fetch(const void*) {}

#endif

// These work in the width of their arguments, whatever Cython is told.
template <class A, class B> static inline auto mwis_larger(A a, B b) {
    using Both = std::conditional_t<std::is_same_v<A, B>, A, decltype(a + b)>;
    return a > b ? Both(a) : Both(b);
}
template <class A, class B> static inline auto mwis_lesser(A a, B b) {
    using Both = std::conditional_t<std::is_same_v<A, B>, A, decltype(a + b)>;
    return a < b ? Both(a) : Both(b);
}

// Above every sum of weights, and small enough that two of it can be added.
#define MWIS_HUGE ((((mwis_i128)1) << 126) - 1)

static inline int mwis_bit_length(mwis_i128 x) {
    uint64_t high = x >> 64, low = x;
    return high ? 128 - mwis_leading_zeros(high) : low ? 64 - mwis_leading_zeros(low) : 0;
}

// Faults on small pages cost as much as filling a large table does.
#ifdef __linux__
#include <sys/mman.h>
static inline void mwis_ask_huge_pages(void* data, size_t size) {
    size_t page = 1 << 21, skip = -(size_t)data % page;
    if (size > skip + page) madvise((char*)data + skip, size - skip, MADV_HUGEPAGE);
}
#else
static inline void mwis_ask_huge_pages(void*, size_t) {}
#endif
