// Four lanes of integers held in doubles, with exact products by fused multiply-add; R = 1.
// Values are signed, and a unit is p. Quotients stay below 2^51, so that two roundings move one by
// less than 1/2, and a remainder is below p. contract.h describes the members.
//
// A back end includes this file once it has named its vectors of four Quad. No processor has two
// such back ends, so a program has one Quad. Its members are:
//
//   Reals, Words           of doubles and of 64-bit words, with C's operators
//   splat, load, store     doubles to and from Reals; memory may hold words instead
//   as_words, as_reals     the same bits in the other type
//   fmadd, fmsub, fnmadd   a b + c, a b - c and c - a b, rounded once
//   total                  the sum of the lanes, in each
//   both, flipped          the bitwise and, and exclusive or
//   negatives              all ones in the lanes that are below 0
//   zeros, select          with the lanes as bits
//   with_upper_halves      the lower 32 bits of each word, under the upper 32 of each double
#pragma once

#include "common/lanes/double_sum.h"

namespace cmcrt {

struct alignas(32) DoubleVec {
  // Not an aggregate, because GCC 12 crashes when a container of the plain target zeroes one.
  // Declaring it before the switch of target is no cure: a returned one then loses its upper half.
  DoubleVec() : v{} {}
  DoubleVec(Quad::Reals value) : v(value) {}

  Quad::Reals v;
};

template <bool kWide>
class DoubleCore;

/// What the two variants share.
class DoubleLanes {
 public:
  static constexpr unsigned kLanes = 4;
  static constexpr unsigned kPack = 4;
  static constexpr unsigned kRegisters = 16;
  static constexpr unsigned kUnit = 1;
  static constexpr uint64_t kLargestFactor = DoubleSum::kLargestFactor;
  static constexpr unsigned kSmallBits = 53;
  static constexpr unsigned kTransformBits = 46;
  using Narrow = DoubleCore<false>;
  using Wide = DoubleCore<true>;
  using Word = double;
  using Vec = DoubleVec;
  using Reals = Quad::Reals;

  /// Their factors are about m/2 < 2^45, so the sum stays below the 2^96 that 16 terms may reach.
  static bool digits_fit_narrow(uint64_t p, size_t k) { return k * p < (uint64_t{1} << 51); }

  CMCRT_INLINE Vec add(Vec a, Vec b) const { return tighten(a.v + b.v); }
  CMCRT_INLINE Vec sub(Vec a, Vec b) const { return tighten(a.v - b.v); }

  CMCRT_INLINE static Vec mac_small(Vec sum, Vec a, Word factor) {
    return {Quad::fmadd(a.v, splat(factor).v, sum.v)};
  }
  CMCRT_INLINE Vec reduce_small(Vec sum) const { return tighten(sum.v); }

  CMCRT_INLINE static Vec negated(Vec digit, bool /*lowest*/) { return {-digit.v}; }

  CMCRT_INLINE static void add_fraction(Reals& sum, Vec a, Reals fraction) {
    sum = Quad::fmadd(a.v, fraction, sum);
  }
  CMCRT_INLINE static Reals total(Reals a) { return Quad::total(a); }
  CMCRT_INLINE static Vec nearest(Reals sum) { return {(sum + 0x1.8p52) - 0x1.8p52}; }

  CMCRT_INLINE unsigned zeros(Vec a) const { return Quad::zeros(a.v); }
  CMCRT_INLINE static Vec select(unsigned lanes, Vec a, Vec b) {
    return {Quad::select(lanes, a.v, b.v)};
  }

  // An integer below 2^52 is the mantissa of itself plus 2^52.
  CMCRT_INLINE static Vec raw(const uint64_t* integers) {
    const Reals bits = Quad::load(reinterpret_cast<const double*>(integers));
    return {Quad::flipped(bits, splat(0x1p52).v) - 0x1p52};
  }
  CMCRT_INLINE Vec canonical(Vec a) const { return {a.v + Quad::both(Quad::negatives(a.v), p_.v)}; }
  CMCRT_INLINE static void extract(uint64_t* integers, Vec a) {
    Quad::store(reinterpret_cast<double*>(integers), Quad::flipped(a.v + 0x1p52, splat(0x1p52).v));
  }

  CMCRT_INLINE static void append(Word* words, Vec a, unsigned lanes) {
    CMCRT_UNROLL
    for (unsigned i = 0; i < kLanes; ++i) {
      *words = a.v[i];
      words += lanes >> i & 1;
    }
  }
  CMCRT_INLINE static void put(Word* words, Vec a) { Quad::store(words, a.v); }
  CMCRT_INLINE static Vec fetch(const Word* words) { return {Quad::load(words)}; }
  CMCRT_INLINE static Vec splat(Word word) { return {Quad::splat(word)}; }

 protected:
  explicit DoubleLanes(const uint64_t* primes) : p_(raw(primes)), reciprocal_{1 / p_.v} {}

  /// x / p, rounded by the addition of 1.5 * 2^52.
  CMCRT_INLINE Reals quotient(Reals x) const {
    return Quad::fmadd(x, reciprocal_.v, splat(0x1.8p52).v) - 0x1.8p52;
  }
  /// At most p/2 + 1 in size, for |x| <= 2^53.
  CMCRT_INLINE Vec tighten(Reals x) const { return {Quad::fnmadd(quotient(x), p_.v, x)}; }
  /// At most p/2 + |a b| / 2^52 in size. Requires |a b| <= (2^51 - 1) p.
  CMCRT_INLINE Vec product_remainder(Vec a, Vec b) const {
    const Reals high = a.v * b.v;
    return {Quad::fnmadd(quotient(high), p_.v, high) + Quad::fmsub(a.v, b.v, high)};
  }

  Vec p_, reciprocal_;
};

/// A sum is two doubles, and has a quotient that fits in one.
template <>
class DoubleCore<false> : public DoubleLanes {
 public:
  static constexpr unsigned kWideBits = 49;
  static constexpr unsigned kSmallColumnBits = 51;
  /// high - offset_ + low, where the offset fixes the exponent of high, so that each rounding error
  /// can be recovered.
  struct alignas(32) Sum {
    Reals low, high;
  };
  /// high - column_offset_ + low.
  struct alignas(32) Column {
    Reals low, high;
  };
  /// w in [-p/2, p/2], and w / p.
  struct Twiddle {
    Vec w, quotient;
  };

  /// A quotient is below terms p. So is the low part of a Sum, which has `terms` rounding errors of
  /// at most terms p^2 / 2^51.
  static bool fits(uint64_t p, unsigned terms) { return p < (uint64_t{1} << 51) / terms; }
  static unsigned column_terms(uint64_t p) {
    return std::min<uint64_t>(kMostTerms, (uint64_t{1} << 50) / p);
  }

  DoubleCore(const uint64_t* primes, unsigned terms) : DoubleLanes(primes) {
    const auto p = static_cast<double>(*std::max_element(primes, primes + kLanes));
    offset_ = splat(std::ldexp(1.5, std::max(52, std::ilogb(terms * p * p) + 2)));
    // Room for 2^51 p, with rounding errors of at most p.
    std::array<double, kLanes> offsets{};
    for (unsigned i = 0; i < kLanes; ++i)
      offsets[i] = std::ldexp(1.5, 52 + static_cast<int>(std::bit_width(primes[i])));
    column_offset_ = fetch(offsets.data());
  }

  CMCRT_INLINE static Vec plus(Vec a, Vec b) { return {a.v + b.v}; }
  template <unsigned K>
  CMCRT_INLINE static Vec minus(Vec a, Vec b) {
    return {a.v - b.v};
  }

  CMCRT_INLINE Sum product(Vec a, Vec b) const {
    const Reals high = Quad::fmadd(a.v, b.v, offset_.v);
    return {Quad::fmadd(a.v, b.v, offset_.v - high), high};
  }
  /// For a Sum or a Column.
  template <class Parts>
  CMCRT_INLINE static void mac(Parts& sum, Vec a, Vec b) {
    const Reals high = Quad::fmadd(a.v, b.v, sum.high);
    sum.low += Quad::fmadd(a.v, b.v, sum.high - high);
    sum.high = high;
  }
  CMCRT_INLINE Vec reduce(Sum sum) const {
    const Reals high = sum.high - offset_.v;
    return {Quad::fnmadd(quotient(high + sum.low), p_.v, high) + sum.low};
  }
  CMCRT_INLINE Vec mul(Vec a, Vec b) const { return product_remainder(a, b); }

  CMCRT_INLINE Column column() const { return {Reals{}, column_offset_.v}; }
  CMCRT_INLINE static void add_to(Column& column, Vec a) { column.low += a.v; }
  CMCRT_INLINE void merge(Column& column, const Column& other) const {
    column.low += other.low;
    column.high += other.high - column_offset_.v;
  }
  CMCRT_INLINE static void pass_carry(Column& column, const Column& carry) {
    column.low += carry.low;
  }
  CMCRT_INLINE Vec digit(Column& column) const {
    const Reals low = column.low, high = column.high - column_offset_.v;
    const Reals times = quotient(high + low);
    column = {times, column_offset_.v};
    return {Quad::fnmadd(times, p_.v, high) + low};
  }
  CMCRT_INLINE void drop_zero(Column& column) const { digit(column); }
  /// Its factors are at most 2^45 in size, so that a quotient stays near 2^50.
  CMCRT_INLINE Vec long_digit(Column& column) const { return digit(column); }
  CMCRT_INLINE Vec least_digit(Column& column) const {
    const Vec r = digit(column);
    column.low -= Quad::both(Quad::negatives(r.v), splat(1).v);
    return canonical(r);
  }
  CMCRT_INLINE Vec residue(Column column) const { return digit(column); }
  CMCRT_INLINE Vec as_digit(Vec a) const { return tighten(a.v); }

  [[nodiscard]] Twiddle twiddle(Vec w) const {
    const Vec least = tighten(w.v);
    return {least, {least.v / p_.v}};
  }
  CMCRT_INLINE Vec times(Vec y, const Twiddle& w) const {
    const Reals high = y.v * w.w.v;
    const Reals times = Quad::fmadd(y.v, w.quotient.v, splat(0x1.8p52).v) - 0x1.8p52;
    return {Quad::fnmadd(times, p_.v, high) + Quad::fmsub(y.v, w.w.v, high)};
  }
  CMCRT_INLINE void butterfly(Vec& x, Vec& y, const Twiddle& w) const {
    const Vec product = times(y, w);
    y = {x.v - product.v};
    x = {x.v + product.v};
  }

  CMCRT_INLINE static Vec lift(Vec a) { return a; }

 private:
  Vec offset_{}, column_offset_{};
};

/// Sums are those of double_sum.h. Their factors may not reach 2^51, so modulo a larger prime every
/// value is reduced to about p/2.
template <>
class DoubleCore<true> : public DoubleLanes {
 public:
  /// kMostTerms such factors give a quotient below 2^49.
  static constexpr unsigned kWideBits = 39;
  static constexpr unsigned kSmallColumnBits = 53;
  using Sum = DoubleSum;
  struct Column : DoubleSum {};

  /// A remainder is at most p/2 + 2^13, which is then below kLargestFactor.
  static bool fits(uint64_t p, unsigned /*terms*/) {
    return p < (uint64_t{1} << 52) - (uint64_t{1} << 15);
  }
  /// A term is at most 2^51 p, so a quotient is below 2^61.
  static unsigned column_terms(uint64_t /*p*/) { return kMostTerms; }

  DoubleCore(const uint64_t* primes, unsigned /*terms*/)
      : DoubleLanes(primes), large_(*std::max_element(primes, primes + kLanes) > kLargestFactor) {
    std::array<uint64_t, kLanes> inverses{};
    for (unsigned i = 0; i < kLanes; ++i) inverses[i] = inverse_mod_word(primes[i]);
    inverse_ = Quad::as_words(Quad::load(reinterpret_cast<const double*>(inverses.data())));
  }

  CMCRT_INLINE Vec plus(Vec a, Vec b) const { return add(a, b); }
  template <unsigned K>
  CMCRT_INLINE Vec minus(Vec a, Vec b) const {
    return sub(a, b);
  }

  CMCRT_INLINE static Sum product(Vec a, Vec b) {
    Sum sum = column();
    mac(sum, a, b);
    return sum;
  }
  /// Also for a Column.
  CMCRT_INLINE static void mac(Sum& sum, Vec a, Vec b) { sum.add_product(a.v, b.v); }
  CMCRT_INLINE Vec reduce(Sum sum) const { return {sum.divide(p_.v, reciprocal_.v)}; }
  CMCRT_INLINE Vec mul(Vec a, Vec b) const {
    const Vec r = product_remainder(a, b);
    return large_ ? tighten(r.v) : r;
  }

  CMCRT_INLINE static Column column() { return {Sum::of_carry(Sum::Words{})}; }
  CMCRT_INLINE static void add_to(Column& column, Vec a) { column.add(a.v); }
  CMCRT_INLINE static void merge(Column& column, const Column& other) { column.add(other); }
  CMCRT_INLINE static void pass_carry(Column& column, const Column& carry) {
    column.low += carry.low;
  }
  CMCRT_INLINE Vec digit(Column& column) const { return {column.divide(p_.v, reciprocal_.v)}; }
  CMCRT_INLINE void drop_zero(Column& column) const {
    column = {Sum::of_carry(column.lowest_word() * inverse_)};
  }
  /// Its factors are at most 2^45 in size, so that they give a quotient below 2^50.3.
  CMCRT_INLINE Vec long_digit(Column& column) const { return digit(column); }
  CMCRT_INLINE Vec least_digit(Column& column) const {
    const Vec r = digit(column);
    column.low += Quad::as_words(Quad::negatives(r.v));  // All ones are -1.
    return canonical(r);
  }
  CMCRT_INLINE Vec residue(const Column& column) const { return reduce(column); }
  CMCRT_INLINE static Vec as_digit(Vec a) { return a; }

  CMCRT_INLINE Vec lift(Vec a) const { return tighten(a.v); }

 private:
  DoubleSum::Words inverse_{};  ///< 1/p modulo 2^64.
  bool large_;                  ///< Whether a value below p could be too large a factor.
};

}  // namespace cmcrt
