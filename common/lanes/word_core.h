// One lane of 64-bit Montgomery arithmetic, R = 2^64. A unit is 2p, or p in the wide variant.
// contract.h describes the members.
#pragma once

#include "common/lanes/prelude.h"

namespace cmcrt {

template <bool kWide>
class WordCore {
 public:
  static constexpr unsigned kLanes = 1;
  static constexpr unsigned kPack = 2;
  static constexpr unsigned kRegisters = 16;
  static constexpr unsigned kUnit = kWide ? 1 : 2;
  static constexpr uint64_t kLargestFactor = UINT64_MAX;
  static constexpr unsigned kWideBits = 62;
  static constexpr unsigned kSmallBits = 62;
  static constexpr unsigned kSmallColumnBits = 63;
  static constexpr unsigned kTransformBits = 56;
  using Narrow = WordCore<false>;
  using Wide = WordCore<true>;
  using Word = uint64_t;
  using Vec = uint64_t;
  using Sum = Uint128;
  /// value + over 2^128. Narrow: over is 0.
  struct Column {
    Uint128 value;
    uint64_t over;
  };
  /// The plain w, and w R / p rounded down, for Shoup's product.
  struct Twiddle {
    Vec w, quotient;
  };

  /// Narrow: terms (2p)^2 / R <= p.
  static bool fits(uint64_t p, unsigned terms) {
    return p < (uint64_t{1} << 62) / (kWide ? 1 : terms);
  }
  /// Narrow: a carry is below 2^62.
  static unsigned column_terms(uint64_t p) {
    return kWide ? kMostTerms : std::min<uint64_t>(kMostTerms, (uint64_t{1} << 62) / p);
  }
  static constexpr bool digits_fit_narrow(uint64_t /*p*/, size_t /*k*/) { return true; }

  WordCore(const uint64_t* primes, unsigned /*terms*/)
      : p_(*primes),
        unit_(kWide ? p_ : 2 * p_),
        inverse_(inverse_mod_word(p_)),
        r_squared_(multiply_mod(-p_ % p_, -p_ % p_, p_)),
        reciprocal_(UINT64_MAX / p_),
        shift_(std::bit_width(p_) - 1),
        shifted_reciprocal_(static_cast<uint64_t>((Uint128{1} << (64 + shift_)) / p_)) {}

  CMCRT_INLINE Vec add(Vec a, Vec b) const { return std::min(a + b, a + b - unit_); }
  CMCRT_INLINE Vec sub(Vec a, Vec b) const { return std::min(a - b, a - b + unit_); }
  CMCRT_INLINE Vec plus(Vec a, Vec b) const { return kWide ? add(a, b) : a + b; }
  template <unsigned K>
  CMCRT_INLINE Vec minus(Vec a, Vec b) const {
    return kWide ? sub(a, b) : a + K * unit_ - b;
  }

  CMCRT_INLINE Sum product(Vec a, Vec b) const { return Uint128{a} * b; }
  CMCRT_INLINE void mac(Sum& sum, Vec a, Vec b) const {
    sum += Uint128{a} * b;
    if constexpr (kWide) {  // Keeps the high word below p.
      const auto high = static_cast<uint64_t>(sum >> 64);
      sum = Uint128{std::min(high, high - p_)} << 64 | static_cast<uint64_t>(sum);
    }
  }
  CMCRT_INLINE Vec reduce(Sum sum) const {
    const uint64_t m = static_cast<uint64_t>(sum) * inverse_;
    const auto r = static_cast<uint64_t>(sum >> 64) - static_cast<uint64_t>(Uint128{m} * p_ >> 64);
    return kWide ? std::min(r, r + p_) : r + p_;
  }
  CMCRT_INLINE Vec mul(Vec a, Vec b) const { return reduce(product(a, b)); }

  CMCRT_INLINE static Vec mac_small(Vec sum, Vec a, Word factor) { return sum + a * factor; }
  CMCRT_INLINE Vec reduce_small(Vec sum) const {
    const Vec r = sum - static_cast<uint64_t>(Uint128{sum} * reciprocal_ >> 64) * p_;
    return kWide ? std::min(r, r - p_) : r;
  }

  CMCRT_INLINE static Column column() { return {}; }
  CMCRT_INLINE static void add_to(Column& column, Vec a) { merge(column, {a, 0}); }
  CMCRT_INLINE static void mac(Column& column, Vec a, Vec b) { merge(column, {Uint128{a} * b, 0}); }
  CMCRT_INLINE static void merge(Column& column, const Column& other) {
    column.value += other.value;
    if constexpr (kWide) column.over += other.over + (column.value < other.value ? 1 : 0);
  }
  CMCRT_INLINE static void pass_carry(Column& column, const Column& carry) { merge(column, carry); }
  CMCRT_INLINE Vec digit(Column& column) const {
    if constexpr (kWide) {
      const Uint128 top = Uint128{column.over} << 64 | column.value >> 64, high = top / p_;
      const Uint128 rest = (top - high * p_) << 64 | static_cast<uint64_t>(column.value);
      const Uint128 low = rest / p_;
      column = {high << 64 | low, 0};
      return static_cast<uint64_t>(rest - low * p_);
    }
    // The carry is below 2^62, so Barrett's quotient falls short by at most 2.
    const auto top = static_cast<uint64_t>(column.value >> (shift_ & 63));
    auto quotient = static_cast<uint64_t>(Uint128{top} * shifted_reciprocal_ >> 64);
    uint64_t r = static_cast<uint64_t>(column.value) - quotient * p_;
    for (int step = 0; step < 2; ++step) {
      quotient += r >= p_ ? 1 : 0;
      r = std::min(r, r - p_);
    }
    column.value = quotient;
    return r;
  }
  CMCRT_INLINE void drop_zero(Column& column) const {
    if constexpr (kWide) {
      digit(column);
    } else {
      const uint64_t carry = static_cast<uint64_t>(column.value) * inverse_;
      column.value = carry;
    }
  }
  /// Products modulo a power of p take at most 31 of these transform primes.
  CMCRT_INLINE Vec long_digit(Column& column) const { return digit(column); }
  CMCRT_INLINE Vec least_digit(Column& column) const { return digit(column); }
  CMCRT_INLINE Vec residue(Column column) const {
    return reduce(kWide ? digit(column) : column.value);
  }
  CMCRT_INLINE Vec as_digit(Vec a) const { return canonical(a); }
  CMCRT_INLINE Vec negated(Vec digit, bool lowest) const { return (lowest ? p_ : p_ - 1) - digit; }

  /// w R less its remainder modulo p is a multiple of p, whose cofactor is known modulo R.
  [[nodiscard]] Twiddle twiddle(Vec w) const {
    return {canonical(mul(w, 1)), -canonical(w) * inverse_};
  }
  CMCRT_INLINE Vec times(Vec y, const Twiddle& w) const {
    return y * w.w - static_cast<uint64_t>(Uint128{y} * w.quotient >> 64) * p_;
  }
  CMCRT_INLINE void butterfly(Vec& x, Vec& y, const Twiddle& w) const {
    const Vec product = times(y, w);
    y = x + unit_ - product;
    x += product;
  }

  using Reals = double;
  CMCRT_INLINE static void add_fraction(Reals& sum, Vec a, Reals fraction) {
    sum += static_cast<double>(static_cast<int64_t>(a)) * fraction;
  }
  CMCRT_INLINE static Reals total(Reals a) { return a; }
  CMCRT_INLINE static Vec nearest(Reals sum) { return static_cast<int64_t>(2 * sum + 1) / 2; }

  CMCRT_INLINE unsigned zeros(Vec a) const { return canonical(a) == 0 ? 1 : 0; }
  CMCRT_INLINE static Vec select(unsigned lanes, Vec a, Vec b) { return (lanes & 1) != 0 ? a : b; }

  CMCRT_INLINE static Vec raw(const uint64_t* integers) { return *integers; }
  CMCRT_INLINE Vec lift(Vec a) const { return mul(a, r_squared_); }
  CMCRT_INLINE Vec canonical(Vec a) const { return kWide ? a : std::min(a, a - p_); }
  CMCRT_INLINE static void extract(uint64_t* integers, Vec a) { *integers = a; }

  CMCRT_INLINE static void append(Word* words, Vec a, unsigned /*lanes*/) { *words = a; }
  CMCRT_INLINE static void put(Word* words, Vec a) { *words = a; }
  CMCRT_INLINE static Vec fetch(const Word* words) { return *words; }
  CMCRT_INLINE static Vec splat(Word word) { return word; }

 private:
  uint64_t p_, unit_, inverse_, r_squared_, reciprocal_;
  uint64_t shift_, shifted_reciprocal_;  ///< The shift leaves the top bit of p.
};

}  // namespace cmcrt
