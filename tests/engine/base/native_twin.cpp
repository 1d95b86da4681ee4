// Compares the portable side of native.h with the compiler's own operations, and prints each
// expression on which they differ.
#define MWIS_PORTABLE
#include <algorithm>
#include <cstdio>
#include <random>
#include <vector>

#include "native.h"

__extension__ typedef __int128 Native;

static_assert(std::is_class_v<mwis_i128> && std::is_trivially_copyable_v<mwis_i128>);
static_assert(sizeof(mwis_i128) == sizeof(Native));

static long compared = 0;

template <class T> T native(T x) { return x; }
Native native(mwis_i128 x) { return std::bit_cast<Native>(x); }
mwis_i128 portable(Native x) { return std::bit_cast<mwis_i128>(x); }

template <class T, class U> void compare(T ours, U theirs, const char* expression) {
    static_assert(std::is_same_v<decltype(native(ours)), U>);
    compared++;
    if (native(ours) != theirs) std::printf("%s\n", expression);
}

// Evaluates the expression twice: with a and b portable, and with them native.
#define CHECK(...)                                                                    \
    {                                                                                 \
        auto ours = [=](auto a, auto b) mutable { return __VA_ARGS__; };              \
        auto theirs = ours;                                                           \
        compare(ours(portable(x), portable(y)), theirs(x, y), #__VA_ARGS__);          \
    }
#define CHECK_WHOLE(op) \
    CHECK(a op b) CHECK(a op n) CHECK(n op b) CHECK(a op u) CHECK(u op b) CHECK(a op SEVEN)
#define CHECK_ALL(op) CHECK_WHOLE(op) CHECK(a op 2.5) CHECK(real op b)

enum { SEVEN = 7 };

void check(Native x, Native y, int by) {
    int64_t n = int64_t(y);
    uint64_t u = uint64_t(y);
    double real = double(x) / 3;
    CHECK_ALL(==) CHECK_ALL(!=) CHECK_ALL(<) CHECK_ALL(>) CHECK_ALL(<=) CHECK_ALL(>=)
    CHECK_ALL(+) CHECK_ALL(-) CHECK_ALL(*) CHECK_WHOLE(&) CHECK_WHOLE(|) CHECK_WHOLE(^)
    if (n != 0 && n != -1) {
        CHECK_ALL(/) CHECK_WHOLE(%) CHECK(a /= b) CHECK(a %= n)
    }
    CHECK(a += b) CHECK(a -= n) CHECK(n += a) CHECK(real -= a) CHECK(a *= b) CHECK(a |= u)
    CHECK(a << by) CHECK(a >> by) CHECK(a <<= by) CHECK(a >>= by) CHECK(u >> (b & 63))
    CHECK(-a) CHECK(~a) CHECK(!a) CHECK(++a) CHECK(--a) CHECK(a++) CHECK(a ? 1 : 2) CHECK(a && b)
    CHECK(n = a) CHECK(real = a) CHECK(int(a)) CHECK(bool(a)) CHECK(float(a))
    CHECK(a = n) CHECK(a = u) CHECK(a = by) CHECK(a = real) CHECK(a = true)
    CHECK(mwis_larger(a, b)) CHECK(mwis_larger(a, 0)) CHECK(mwis_lesser(n, a)) CHECK(std::min(a, b))
    int length = 0;
    while (length < 128 && x >> length) length++;
    compare(mwis_bit_length(portable(x)), length, "bit_length");
    compare(mwis_count_bits(u), __builtin_popcountll(u), "count_bits");
    if (u) compare(mwis_lowest_bit(u), __builtin_ctzll(u), "lowest_bit");
}

int main() {
    std::mt19937_64 random(0);
    std::vector<Native> values;
    for (int bits = 0; bits < 128; bits++) {
        Native power = Native(1) << bits, tie = power + (power >> 53);  // halfway between doubles
        Native any = (Native(random()) << 64 | random()) >> bits;
        values.insert(values.end(), {power, power - 1, -power, tie, tie + 1, -tie, any});
    }
    for (Native x : values)
        for (int round = 0; round < 30; round++)
            check(x, round ? values[random() % values.size()] : x, int(random() % 128));
    compare(MWIS_HUGE, (Native(1) << 126) - 1, "HUGE");
    std::printf("%ld compared\n", compared);
}
