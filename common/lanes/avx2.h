// Four lanes of integers held in doubles, with exact products by fused multiply-add; R = 1.
// Values are signed, and a unit is p. Quotients stay below 2^50, so that three roundings move one
// by at most 3/8, and a remainder is below 7p/8. prelude.h describes the members. End the
// including file with CMCRT_END_TARGET.
#pragma once

#include "common/lanes/prelude.h"

CMCRT_BEGIN_TARGET("avx2,fma,popcnt")

namespace cmcrt {

struct alignas(32) Avx2Vec {
  // Not an aggregate, because GCC 12 crashes when a container of the plain target zeroes one.
  // Declaring it before the switch of target is no cure: a returned one then loses its upper half.
  Avx2Vec() : v{} {}
  Avx2Vec(__m256d value) : v(value) {}

  __m256d v;
};

template <bool kWide>
class Avx2Core {
 public:
  static constexpr unsigned kLanes = 4;
  static constexpr unsigned kPack = 4;
  static constexpr unsigned kUnit = 1;
  static constexpr unsigned kWideBits = 49;
  static constexpr unsigned kSmallBits = 53;
  static constexpr unsigned kSmallColumnBits = 51;
  static constexpr unsigned kTransformBits = 46;
  using Narrow = Avx2Core<false>;
  using Wide = Avx2Core<true>;
  using Word = double;
  using Vec = Avx2Vec;
  /// Narrow: high - offset_ + low, where the offset fixes the exponent of high, so that each
  /// rounding error can be recovered. Wide: low alone, and tight.
  struct alignas(32) Sum {
    __m256d low, high;
  };
  /// Narrow: high - column_offset_ + low. Wide: low + high p.
  struct alignas(32) Column {
    __m256d low, high;
  };
  /// w in [-p/2, p/2], and w / p.
  struct Twiddle {
    Vec w, quotient;
  };

  static bool fits(uint64_t p, unsigned terms) {
    return p < (uint64_t{1} << 50) / (kWide ? 2 : terms);
  }
  /// Wide: a digit and the remainder of a product are below 0.6 p, and a quotient below 0.36 p.
  static unsigned column_terms(uint64_t p) {
    return std::min<uint64_t>(kMostTerms, (uint64_t{1} << (kWide ? 53 : 50)) / p);
  }

  Avx2Core(const uint64_t* primes, unsigned terms) : p_(raw(primes)), reciprocal_{1 / p_.v} {
    const auto p = static_cast<double>(*std::max_element(primes, primes + kLanes));
    offset_ = splat(std::ldexp(1.5, std::max(52, std::ilogb(terms * p * p) + 2)));
    // Room for 2^51 p, with rounding errors of at most p.
    for (unsigned i = 0; i < kLanes && !kWide; ++i)
      column_offset_.v[i] = std::ldexp(1.5, 52 + static_cast<int>(std::bit_width(primes[i])));
  }

  CMCRT_INLINE Vec add(Vec a, Vec b) const { return tighten(a.v + b.v); }
  CMCRT_INLINE Vec sub(Vec a, Vec b) const { return tighten(a.v - b.v); }
  CMCRT_INLINE Vec plus(Vec a, Vec b) const { return kWide ? add(a, b) : Vec{a.v + b.v}; }
  template <unsigned K>
  CMCRT_INLINE Vec minus(Vec a, Vec b) const {
    return kWide ? sub(a, b) : Vec{a.v - b.v};
  }

  CMCRT_INLINE Sum product(Vec a, Vec b) const {
    if constexpr (kWide) return {mul(a, b).v, __m256d{}};
    const __m256d high = _mm256_fmadd_pd(a.v, b.v, offset_.v);
    return {_mm256_fmadd_pd(a.v, b.v, offset_.v - high), high};
  }
  CMCRT_INLINE void mac(Sum& sum, Vec a, Vec b) const {
    if constexpr (kWide) {
      const __m256d high = a.v * b.v;
      sum.low = remainder(high, _mm256_fmsub_pd(a.v, b.v, high) + sum.low).v;
    } else {
      const __m256d high = _mm256_fmadd_pd(a.v, b.v, sum.high);
      sum.low += _mm256_fmadd_pd(a.v, b.v, sum.high - high);
      sum.high = high;
    }
  }
  CMCRT_INLINE Vec reduce(Sum sum) const {
    return kWide ? Vec{sum.low} : remainder(sum.high - offset_.v, sum.low);
  }
  CMCRT_INLINE Vec mul(Vec a, Vec b) const {
    const __m256d high = a.v * b.v;
    return {_mm256_fnmadd_pd(quotient(high), p_.v, high) + _mm256_fmsub_pd(a.v, b.v, high)};
  }

  CMCRT_INLINE static Vec mac_small(Vec sum, Vec a, Word factor) {
    return {_mm256_fmadd_pd(a.v, splat(factor).v, sum.v)};
  }
  CMCRT_INLINE Vec reduce_small(Vec sum) const { return tighten(sum.v); }

  CMCRT_INLINE Column column() const { return {__m256d{}, column_offset_.v}; }
  CMCRT_INLINE static void add_to(Column& column, Vec a) { column.low += a.v; }
  CMCRT_INLINE void mac(Column& column, Vec a, Vec b) const {
    if constexpr (kWide) {
      const __m256d high = a.v * b.v, times = quotient(high);
      column.low += _mm256_fnmadd_pd(times, p_.v, high) + _mm256_fmsub_pd(a.v, b.v, high);
      column.high += times;
    } else {
      const __m256d high = _mm256_fmadd_pd(a.v, b.v, column.high);
      column.low += _mm256_fmadd_pd(a.v, b.v, column.high - high);
      column.high = high;
    }
  }
  CMCRT_INLINE void merge(Column& column, const Column& other) const {
    column.low += other.low;
    column.high += kWide ? other.high : other.high - column_offset_.v;
  }
  CMCRT_INLINE static void pass_carry(Column& column, const Column& carry) {
    column.low += carry.low;
  }
  CMCRT_INLINE Vec digit(Column& column) const {
    const __m256d low = column.low, high = kWide ? column.high : column.high - column_offset_.v;
    const __m256d times = quotient(kWide ? low : high + low);
    column = {kWide ? high + times : times, column_offset_.v};
    return {kWide ? _mm256_fnmadd_pd(times, p_.v, low) : _mm256_fnmadd_pd(times, p_.v, high) + low};
  }
  CMCRT_INLINE void drop_zero(Column& column) const { digit(column); }
  /// Its factors are at most 2^45 in size, so that a quotient stays near 2^50.
  CMCRT_INLINE Vec long_digit(Column& column) const { return digit(column); }
  CMCRT_INLINE Vec least_digit(Column& column) const {
    const Vec r = digit(column);
    column.low -= _mm256_and_pd(_mm256_cmp_pd(r.v, __m256d{}, _CMP_LT_OQ), splat(1).v);
    return canonical(r);
  }
  CMCRT_INLINE Vec residue(Column column) const { return digit(column); }
  CMCRT_INLINE Vec as_digit(Vec a) const { return tighten(a.v); }
  CMCRT_INLINE static Vec negated(Vec digit, bool /*lowest*/) { return {-digit.v}; }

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
  CMCRT_INLINE Vec lift(Vec a) const { return a; }
  CMCRT_INLINE Vec canonical(Vec a) const {
    return {a.v + _mm256_and_pd(_mm256_cmp_pd(a.v, __m256d{}, _CMP_LT_OQ), p_.v)};
  }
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

 private:
  /// x / p, rounded by the addition of 1.5 * 2^52.
  CMCRT_INLINE __m256d quotient(__m256d x) const {
    return _mm256_fmadd_pd(x, reciprocal_.v, splat(0x1.8p52).v) - 0x1.8p52;
  }
  CMCRT_INLINE Vec tighten(__m256d x) const { return {_mm256_fnmadd_pd(quotient(x), p_.v, x)}; }
  /// Requires |low| < 2^52.
  CMCRT_INLINE Vec remainder(__m256d high, __m256d low) const {
    return {_mm256_fnmadd_pd(quotient(high + low), p_.v, high) + low};
  }

  Vec p_, reciprocal_, offset_{}, column_offset_{};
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
