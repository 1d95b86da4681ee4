// A signed 128-bit integer in standard C++20, for compilers that have none.
//
// Cython takes it for a built-in integer, so it converts and mixes as one does: it narrows without
// a cast, absorbs other integers, and yields to floating point. Overflow wraps. It is laid out as
// the arrays of dtype WIDE are.
#pragma once
#include <bit>
#include <cmath>
#include <concepts>
#include <cstdint>
#include <type_traits>

namespace mwis {

template <class T> concept Whole = std::is_integral_v<T> || std::is_enum_v<T>;
template <class T> concept Real = std::is_floating_point_v<T>;
template <class T> concept BuiltIn = Whole<T> || Real<T>;

struct Int128 {
    uint64_t low, high;

    Int128() = default;
    constexpr Int128(uint64_t low, uint64_t high) : low(low), high(high) {}
    template <Whole T>
    constexpr Int128(T x) : low(uint64_t(x)), high(+x < decltype(+x)(0) ? UINT64_MAX : 0) {}
    template <Real T> Int128(T x) {
        T size = std::fabs(x);
        high = uint64_t(size * T(0x1p-64));
        low = uint64_t(size - T(high) * T(0x1p64));
        if (x < 0) *this = -*this;
    }

    template <BuiltIn T> constexpr operator T() const {
        if constexpr (std::is_same_v<T, bool>) return (low | high) != 0;
        else if constexpr (Whole<T>) return T(low);
        else return negative() ? -magnitude().rounded<T>() : rounded<T>();
    }

    constexpr bool negative() const { return int64_t(high) < 0; }
    constexpr Int128 magnitude() const { return negative() ? -*this : *this; }
    constexpr Int128 operator+() const { return *this; }
    constexpr Int128 operator-() const { return {0 - low, 0 - high - (low != 0)}; }
    constexpr Int128 operator~() const { return {~low, ~high}; }
    constexpr bool operator!() const { return (low | high) == 0; }
    constexpr Int128& operator++() { return high += ++low == 0, *this; }
    constexpr Int128& operator--() { return high -= low-- == 0, *this; }
    constexpr Int128 operator++(int) { Int128 old = *this; return ++*this, old; }
    constexpr Int128 operator--(int) { Int128 old = *this; return --*this, old; }

  private:
    // Reads the bits as unsigned. The last bit kept is set if any dropped bit was, so that the
    // conversion rounds once.
    template <Real T> T rounded() const {
        if (!high) return T(low);
        int spare = std::countl_zero(high);
        uint64_t kept = high << spare | low >> 1 >> (63 - spare);
        return std::ldexp(T(kept | uint64_t(low << spare != 0)), 64 - spare);
    }
};

namespace wide {

constexpr bool same(Int128 a, Int128 b) { return a.low == b.low && a.high == b.high; }
constexpr bool below(Int128 a, Int128 b) {
    return a.high == b.high ? a.low < b.low : int64_t(a.high) < int64_t(b.high);
}
constexpr bool below_unsigned(Int128 a, Int128 b) {
    return a.high == b.high ? a.low < b.low : a.high < b.high;
}
constexpr Int128 sum(Int128 a, Int128 b) {
    return {a.low + b.low, a.high + b.high + (a.low + b.low < a.low)};
}
constexpr Int128 difference(Int128 a, Int128 b) {
    return {a.low - b.low, a.high - b.high - (a.low < b.low)};
}
constexpr Int128 product(Int128 a, Int128 b) {
    uint64_t a0 = uint32_t(a.low), a1 = a.low >> 32, b0 = uint32_t(b.low), b1 = b.low >> 32;
    uint64_t first = a1 * b0 + (a0 * b0 >> 32), second = a0 * b1 + uint32_t(first);
    uint64_t carried = a1 * b1 + (first >> 32) + (second >> 32);
    return {a.low * b.low, carried + a.low * b.high + a.high * b.low};
}
constexpr Int128 left(Int128 a, int by) {
    if (by >= 64) return {0, a.low << (by - 64)};
    return {a.low << by, a.high << by | a.low >> 1 >> (63 - by)};
}
constexpr Int128 right(Int128 a, int by) {
    int64_t high = int64_t(a.high);
    if (by >= 64) return {uint64_t(high >> (by - 64)), uint64_t(high >> 63)};
    return {a.low >> by | a.high << 1 << (63 - by), uint64_t(high >> by)};
}
constexpr int width(Int128 a) {
    return a.high ? 128 - std::countl_zero(a.high) : 64 - std::countl_zero(a.low);
}

// Rounds towards zero, by long division of the magnitudes.
constexpr Int128 quotient(Int128 a, Int128 b) {
    Int128 rest = a.magnitude(), divisor = b.magnitude(), result = 0;
    if (!rest.high && !divisor.high) {
        result = rest.low / divisor.low;
    } else {
        for (int place = width(rest) - width(divisor); place >= 0; place--) {
            Int128 step = left(divisor, place);
            result = left(result, 1);
            if (below_unsigned(rest, step)) continue;
            rest = difference(rest, step);
            result.low |= 1;
        }
    }
    return a.negative() == b.negative() ? result : -result;
}

}  // namespace wide

// The operators match their operands exactly, so that no built-in one competes by conversion.
template <class T> concept Wide = std::is_same_v<T, Int128>;
template <class A, class B>
concept Exact = (Wide<A> && (Wide<B> || Whole<B>)) || (Whole<A> && Wide<B>);
template <class A, class B> concept Inexact = (Wide<A> && Real<B>) || (Real<A> && Wide<B>);

#define MWIS_EXACT(op, Result, ...)                                   \
    template <class A, class B> requires Exact<A, B>                  \
    constexpr Result operator op(A first, B second) {                 \
        Int128 a(first), b(second);                                   \
        return __VA_ARGS__;                                           \
    }
#define MWIS_MIXED(op, Result, ...)                                   \
    MWIS_EXACT(op, Result, __VA_ARGS__)                               \
    template <class A, class B> requires Inexact<A, B>                \
    auto operator op(A a, B b) -> std::conditional_t<Wide<Result>, Floating<A, B>, bool> { \
        return Floating<A, B>(a) op Floating<A, B>(b);                \
    }
#define MWIS_IN_PLACE(op)                                             \
    template <class A, class B> requires Exact<A, B> || Inexact<A, B> \
    constexpr A& operator op##=(A& a, B b) { return a = A(a op b); }

template <class A, class B> using Floating = std::conditional_t<Real<A>, A, B>;

MWIS_MIXED(==, bool, wide::same(a, b))
MWIS_MIXED(!=, bool, !wide::same(a, b))
MWIS_MIXED(<, bool, wide::below(a, b))
MWIS_MIXED(>, bool, wide::below(b, a))
MWIS_MIXED(<=, bool, !wide::below(b, a))
MWIS_MIXED(>=, bool, !wide::below(a, b))
MWIS_MIXED(+, Int128, wide::sum(a, b))
MWIS_MIXED(-, Int128, wide::difference(a, b))
MWIS_MIXED(*, Int128, wide::product(a, b))
MWIS_MIXED(/, Int128, wide::quotient(a, b))
MWIS_EXACT(%, Int128, wide::difference(a, wide::product(wide::quotient(a, b), b)))
MWIS_EXACT(&, Int128, {a.low & b.low, a.high & b.high})
MWIS_EXACT(|, Int128, {a.low | b.low, a.high | b.high})
MWIS_EXACT(^, Int128, {a.low ^ b.low, a.high ^ b.high})

// A shift has the type of its left operand.
template <class A, class B> requires Exact<A, B> constexpr auto operator<<(A a, B by) {
    if constexpr (Wide<A>) return wide::left(a, int(by));
    else return a << int(by);
}
template <class A, class B> requires Exact<A, B> constexpr auto operator>>(A a, B by) {
    if constexpr (Wide<A>) return wide::right(a, int(by));
    else return a >> int(by);
}

MWIS_IN_PLACE(+)
MWIS_IN_PLACE(-)
MWIS_IN_PLACE(*)
MWIS_IN_PLACE(/)
MWIS_IN_PLACE(%)
MWIS_IN_PLACE(&)
MWIS_IN_PLACE(|)
MWIS_IN_PLACE(^)
MWIS_IN_PLACE(<<)
MWIS_IN_PLACE(>>)

#undef MWIS_EXACT
#undef MWIS_MIXED
#undef MWIS_IN_PLACE

}  // namespace mwis
