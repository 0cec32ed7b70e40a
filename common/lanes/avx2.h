// Four lanes of integers held in doubles, with exact products by fused multiply-add; R = 1.
// Values are signed, and a unit is p. Quotients stay below 2^51, so that two roundings move one by
// less than 1/2, and a remainder is below p. prelude.h describes the members. End the including
// file with CMCRT_END_TARGET.
#pragma once

#include "common/lanes/prelude.h"

CMCRT_BEGIN_TARGET("avx2,fma,popcnt")

#include "common/lanes/avx2_sum.h"

namespace cmcrt {

struct alignas(32) Avx2Vec {
  // Not an aggregate, because GCC 12 crashes when a container of the plain target zeroes one.
  // Declaring it before the switch of target is no cure: a returned one then loses its upper half.
  Avx2Vec() : v{} {}
  Avx2Vec(__m256d value) : v(value) {}

  __m256d v;
};

template <bool kWide>
class Avx2Core;

/// What the two variants share.
class Avx2Lanes {
 public:
  static constexpr unsigned kLanes = 4;
  static constexpr unsigned kPack = 4;
  static constexpr unsigned kUnit = 1;
  static constexpr uint64_t kLargestFactor = Avx2Sum::kLargestFactor;
  static constexpr unsigned kSmallBits = 53;
  static constexpr unsigned kTransformBits = 46;
  using Narrow = Avx2Core<false>;
  using Wide = Avx2Core<true>;
  using Word = double;
  using Vec = Avx2Vec;

  /// Their factors are about m/2 < 2^45, so the sum stays below the 2^96 that 16 terms may reach.
  static bool digits_fit_narrow(uint64_t p, size_t k) { return k * p < (uint64_t{1} << 51); }

  CMCRT_INLINE Vec add(Vec a, Vec b) const { return tighten(a.v + b.v); }
  CMCRT_INLINE Vec sub(Vec a, Vec b) const { return tighten(a.v - b.v); }

  CMCRT_INLINE static Vec mac_small(Vec sum, Vec a, Word factor) {
    return {_mm256_fmadd_pd(a.v, splat(factor).v, sum.v)};
  }
  CMCRT_INLINE Vec reduce_small(Vec sum) const { return tighten(sum.v); }

  CMCRT_INLINE static Vec negated(Vec digit, bool /*lowest*/) { return {-digit.v}; }

  using Reals = __m256d;
  CMCRT_INLINE static void add_share(Reals& sum, Vec a, Reals fraction) {
    sum = _mm256_fmadd_pd(a.v, fraction, sum);
  }
  CMCRT_INLINE static Reals total(Reals a) {
    a += _mm256_permute2f128_pd(a, a, 1);
    return a + _mm256_permute_pd(a, 5);
  }
  CMCRT_INLINE static Vec nearest(Reals sum) { return {(sum + 0x1.8p52) - 0x1.8p52}; }

  CMCRT_INLINE unsigned zeros(Vec a) const {
    return _mm256_movemask_pd(_mm256_cmp_pd(a.v, __m256d{}, _CMP_EQ_OQ));
  }
  CMCRT_INLINE static Vec select(unsigned lanes, Vec a, Vec b) {
    const __m256i signs = _mm256_sllv_epi64(_mm256_set1_epi64x(lanes), __m256i{63, 62, 61, 60});
    return {_mm256_blendv_pd(b.v, a.v, _mm256_castsi256_pd(signs))};
  }

  // An integer below 2^52 is the mantissa of itself plus 2^52.
  CMCRT_INLINE static Vec raw(const uint64_t* integers) {
    const __m256d bits = _mm256_loadu_pd(reinterpret_cast<const double*>(integers));
    return {_mm256_or_pd(bits, splat(0x1p52).v) - 0x1p52};
  }
  CMCRT_INLINE Vec canonical(Vec a) const { return {a.v + _mm256_and_pd(negatives(a), p_.v)}; }
  CMCRT_INLINE static void extract(uint64_t* integers, Vec a) {
    _mm256_storeu_pd(reinterpret_cast<double*>(integers),
                     _mm256_xor_pd(a.v + 0x1p52, splat(0x1p52).v));
  }

  CMCRT_INLINE static void append(Word* words, Vec a, unsigned lanes) {
    CMCRT_UNROLL
    for (unsigned i = 0; i < kLanes; ++i) {
      *words = a.v[i];
      words += lanes >> i & 1;
    }
  }
  CMCRT_INLINE static void put(Word* words, Vec a) { _mm256_storeu_pd(words, a.v); }
  CMCRT_INLINE static Vec fetch(const Word* words) { return {_mm256_loadu_pd(words)}; }
  CMCRT_INLINE static Vec splat(Word word) { return {_mm256_set1_pd(word)}; }

 protected:
  explicit Avx2Lanes(const uint64_t* primes) : p_(raw(primes)), reciprocal_{1 / p_.v} {}

  /// x / p, rounded by the addition of 1.5 * 2^52.
  CMCRT_INLINE __m256d quotient(__m256d x) const {
    return _mm256_fmadd_pd(x, reciprocal_.v, splat(0x1.8p52).v) - 0x1.8p52;
  }
  /// At most p/2 + 1 in size, for |x| <= 2^53.
  CMCRT_INLINE Vec tighten(__m256d x) const { return {_mm256_fnmadd_pd(quotient(x), p_.v, x)}; }
  /// At most p/2 + |a b| / 2^52 in size. Requires |a b| <= (2^51 - 1) p.
  CMCRT_INLINE Vec product_remainder(Vec a, Vec b) const {
    const __m256d high = a.v * b.v;
    return {_mm256_fnmadd_pd(quotient(high), p_.v, high) + _mm256_fmsub_pd(a.v, b.v, high)};
  }
  CMCRT_INLINE static __m256d negatives(Vec a) { return _mm256_cmp_pd(a.v, __m256d{}, _CMP_LT_OQ); }

  Vec p_, reciprocal_;
};

/// A sum is two doubles, and has a quotient that fits in one.
template <>
class Avx2Core<false> : public Avx2Lanes {
 public:
  static constexpr unsigned kWideBits = 49;
  static constexpr unsigned kSmallColumnBits = 51;
  /// high - offset_ + low, where the offset fixes the exponent of high, so that each rounding error
  /// can be recovered.
  struct alignas(32) Sum {
    __m256d low, high;
  };
  /// high - column_offset_ + low.
  struct alignas(32) Column {
    __m256d low, high;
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

  Avx2Core(const uint64_t* primes, unsigned terms) : Avx2Lanes(primes) {
    const auto p = static_cast<double>(*std::max_element(primes, primes + kLanes));
    offset_ = splat(std::ldexp(1.5, std::max(52, std::ilogb(terms * p * p) + 2)));
    // Room for 2^51 p, with rounding errors of at most p.
    for (unsigned i = 0; i < kLanes; ++i)
      column_offset_.v[i] = std::ldexp(1.5, 52 + static_cast<int>(std::bit_width(primes[i])));
  }

  CMCRT_INLINE static Vec plus(Vec a, Vec b) { return {a.v + b.v}; }
  template <unsigned K>
  CMCRT_INLINE static Vec minus(Vec a, Vec b) {
    return {a.v - b.v};
  }

  CMCRT_INLINE Sum product(Vec a, Vec b) const {
    const __m256d high = _mm256_fmadd_pd(a.v, b.v, offset_.v);
    return {_mm256_fmadd_pd(a.v, b.v, offset_.v - high), high};
  }
  /// For a Sum or a Column.
  template <class Parts>
  CMCRT_INLINE static void mac(Parts& sum, Vec a, Vec b) {
    const __m256d high = _mm256_fmadd_pd(a.v, b.v, sum.high);
    sum.low += _mm256_fmadd_pd(a.v, b.v, sum.high - high);
    sum.high = high;
  }
  CMCRT_INLINE Vec reduce(Sum sum) const {
    const __m256d high = sum.high - offset_.v;
    return {_mm256_fnmadd_pd(quotient(high + sum.low), p_.v, high) + sum.low};
  }
  CMCRT_INLINE Vec mul(Vec a, Vec b) const { return product_remainder(a, b); }

  CMCRT_INLINE Column column() const { return {__m256d{}, column_offset_.v}; }
  CMCRT_INLINE static void add_to(Column& column, Vec a) { column.low += a.v; }
  CMCRT_INLINE void merge(Column& column, const Column& other) const {
    column.low += other.low;
    column.high += other.high - column_offset_.v;
  }
  CMCRT_INLINE static void pass_carry(Column& column, const Column& carry) {
    column.low += carry.low;
  }
  CMCRT_INLINE Vec digit(Column& column) const {
    const __m256d low = column.low, high = column.high - column_offset_.v;
    const __m256d times = quotient(high + low);
    column = {times, column_offset_.v};
    return {_mm256_fnmadd_pd(times, p_.v, high) + low};
  }
  CMCRT_INLINE void drop_zero(Column& column) const { digit(column); }
  /// Its factors are at most 2^45 in size, so that a quotient stays near 2^50.
  CMCRT_INLINE Vec long_digit(Column& column) const { return digit(column); }
  CMCRT_INLINE Vec least_digit(Column& column) const {
    const Vec r = digit(column);
    column.low -= _mm256_and_pd(negatives(r), splat(1).v);
    return canonical(r);
  }
  CMCRT_INLINE Vec residue(Column column) const { return digit(column); }
  CMCRT_INLINE Vec as_digit(Vec a) const { return tighten(a.v); }

  [[nodiscard]] Twiddle twiddle(Vec w) const {
    const Vec least = tighten(w.v);
    return {least, {least.v / p_.v}};
  }
  CMCRT_INLINE Vec times(Vec y, const Twiddle& w) const {
    const __m256d high = y.v * w.w.v;
    const __m256d times = _mm256_fmadd_pd(y.v, w.quotient.v, splat(0x1.8p52).v) - 0x1.8p52;
    return {_mm256_fnmadd_pd(times, p_.v, high) + _mm256_fmsub_pd(y.v, w.w.v, high)};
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

/// Sums are those of avx2_sum.h. Their factors may not reach 2^51, so modulo a larger prime every
/// value is reduced to about p/2.
template <>
class Avx2Core<true> : public Avx2Lanes {
 public:
  /// kMostTerms such factors give a quotient below 2^49.
  static constexpr unsigned kWideBits = 39;
  static constexpr unsigned kSmallColumnBits = 53;
  using Sum = Avx2Sum;
  struct Column : Avx2Sum {};

  /// A remainder is at most p/2 + 2^13, which is then below kLargestFactor.
  static bool fits(uint64_t p, unsigned /*terms*/) {
    return p < (uint64_t{1} << 52) - (uint64_t{1} << 15);
  }
  /// A term is at most 2^51 p, so a quotient is below 2^61.
  static unsigned column_terms(uint64_t /*p*/) { return kMostTerms; }

  Avx2Core(const uint64_t* primes, unsigned /*terms*/)
      : Avx2Lanes(primes), large_(*std::max_element(primes, primes + kLanes) > kLargestFactor) {
    for (unsigned i = 0; i < kLanes; ++i) inverse_[i] = inverse_mod_word(primes[i]);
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
    column.low += Sum::Words(negatives(r));  // All ones are -1.
    return canonical(r);
  }
  CMCRT_INLINE Vec residue(const Column& column) const { return reduce(column); }
  CMCRT_INLINE static Vec as_digit(Vec a) { return a; }

  CMCRT_INLINE Vec lift(Vec a) const { return tighten(a.v); }

 private:
  Avx2Sum::Words inverse_{};  ///< 1/p modulo 2^64.
  bool large_;                ///< Whether a value below p could be too large a factor.
};

/// For numbers of several limbs, and for doubles; limb_field.h describes the members. A product of
/// two limbs fits in a word, so it has no high part.
struct Avx2Limbs {
  static constexpr unsigned kLanes = 4;
  static constexpr unsigned kBits = 26;
  using Words = uint64_t __attribute__((vector_size(32)));
  using Reals = double __attribute__((vector_size(32)));
  using Mask = decltype(Reals{} < Reals{});

  CMCRT_INLINE static void mac(Words& low, Words& /*high*/, Words a, Words b) {
    low += Words(_mm256_mul_epu32(__m256i(a), __m256i(b)));
  }
  CMCRT_INLINE static Words low_product(Words a, Words b) {
    return Words(_mm256_mul_epu32(__m256i(a), __m256i(b))) & ((uint64_t{1} << kBits) - 1);
  }
  CMCRT_INLINE static Reals fma(Reals a, Reals b, Reals c) { return _mm256_fmadd_pd(a, b, c); }
  CMCRT_INLINE static Reals floor(Reals a) { return _mm256_floor_pd(a); }
  CMCRT_INLINE static unsigned lanes_of(Mask mask) { return _mm256_movemask_pd(__m256d(mask)); }
};

}  // namespace cmcrt
