// Eight lanes of Montgomery arithmetic with AVX-512 IFMA, R = 2^52. Values are unsigned, and a
// unit is 2p, or p in the wide variant. contract.h describes the members.
#pragma once

#include "common/lanes/prelude.h"

CMCRT_BEGIN_TARGET("avx512f,avx512dq,avx512ifma,popcnt")

namespace cmcrt {

struct alignas(64) Avx512Vec {
  __m512i v;
};

template <bool kWide>
class Avx512Core {
 public:
  static constexpr unsigned kLanes = 8;
  static constexpr unsigned kPack = 4;
  static constexpr unsigned kRegisters = 32;
  static constexpr unsigned kUnit = kWide ? 1 : 2;
  static constexpr uint64_t kLargestFactor = UINT64_MAX;
  static constexpr unsigned kWideBits = kWide ? 52 : 50;
  static constexpr unsigned kSmallBits = 51;
  static constexpr unsigned kSmallColumnBits = 56;
  static constexpr unsigned kTransformBits = 46;
  using Narrow = Avx512Core<false>;
  using Wide = Avx512Core<true>;
  using Word = uint64_t;
  using Vec = Avx512Vec;
  /// low + (high - p) R. kMostTerms halves of 52 bits fit in a word.
  struct alignas(64) Sum {
    __m512i low, high;
  };
  /// low + high R.
  struct alignas(64) Column {
    __m512i low, high;
  };
  /// The plain w, and w R / p rounded down, for Shoup's product.
  struct Twiddle {
    Vec w, quotient;
  };

  /// Narrow: terms (2p)^2 / R <= p.
  static bool fits(uint64_t p, unsigned terms) {
    return p < (uint64_t{1} << kWideBits) / (kWide ? 1 : terms);
  }
  /// A carry is below 2^49 if narrow, and else below 2^62.
  static unsigned column_terms(uint64_t p) {
    return kWide ? kMostTerms : std::min<uint64_t>(kMostTerms, (uint64_t{1} << 49) / p);
  }
  static constexpr bool digits_fit_narrow(uint64_t /*p*/, size_t /*k*/) { return true; }

  Avx512Core(const uint64_t* primes, unsigned /*terms*/)
      : p_(raw(primes)), unit_{p_.v * kUnit}, real_reciprocal_(1 / _mm512_cvtepi64_pd(p_.v)) {
    std::array<uint64_t, kLanes> inverse{}, r_squared{}, reciprocal{}, shift{}, fine{};
    for (unsigned i = 0; i < kLanes; ++i) {
      inverse[i] = inverse_mod_word(primes[i]);
      r_squared[i] = static_cast<uint64_t>((Uint128{1} << 104) % primes[i]);
      reciprocal[i] = (uint64_t{1} << 52) / primes[i];
      shift[i] = std::bit_width(primes[i]) - 2;
      fine[i] = static_cast<uint64_t>((Uint128{1} << (52 + shift[i])) / primes[i]);
    }
    inverse_ = raw(inverse.data());
    r_squared_ = raw(r_squared.data());
    reciprocal_ = raw(reciprocal.data());
    shift_ = raw(shift.data());
    shifted_reciprocal_ = raw(fine.data());
  }

  CMCRT_INLINE Vec add(Vec a, Vec b) const { return least(a.v + b.v, a.v + b.v - unit_.v); }
  CMCRT_INLINE Vec sub(Vec a, Vec b) const { return least(a.v - b.v, a.v - b.v + unit_.v); }
  CMCRT_INLINE Vec plus(Vec a, Vec b) const { return kWide ? add(a, b) : Vec{a.v + b.v}; }
  template <unsigned K>
  CMCRT_INLINE Vec minus(Vec a, Vec b) const {
    return kWide ? sub(a, b) : Vec{a.v + unit_.v * K - b.v};
  }

  CMCRT_INLINE Sum product(Vec a, Vec b) const {
    return {_mm512_madd52lo_epu64(__m512i{}, a.v, b.v), _mm512_madd52hi_epu64(p_.v, a.v, b.v)};
  }
  CMCRT_INLINE void mac(Sum& sum, Vec a, Vec b) const {
    sum.low = _mm512_madd52lo_epu64(sum.low, a.v, b.v);
    sum.high = _mm512_madd52hi_epu64(sum.high, a.v, b.v);
  }
  CMCRT_INLINE Vec reduce(Sum sum) const {
    const __m512i r = sum.high + (sum.low >> 52) - correction(sum.low);
    if constexpr (!kWide) return {r};
    // r <= (kMostTerms + 5) p < 2^62, and Barrett's quotient falls short by less than 2.
    const __m512i top = _mm512_maskz_srlv_epi64(0xff, r, shift_.v);
    return below_p(r - _mm512_madd52hi_epu64(__m512i{}, top, shifted_reciprocal_.v) * p_.v);
  }
  CMCRT_INLINE Vec mul(Vec a, Vec b) const {
    const Sum sum = product(a, b);
    const __m512i r = sum.high - correction(sum.low);
    return kWide ? below_p(r) : Vec{r};
  }

  CMCRT_INLINE static Vec mac_small(Vec sum, Vec a, Word factor) {
    return {_mm512_madd52lo_epu64(sum.v, a.v, splat(factor).v)};
  }
  CMCRT_INLINE Vec reduce_small(Vec sum) const {
    const __m512i r = remainder(sum.v, _mm512_madd52hi_epu64(__m512i{}, sum.v, reciprocal_.v));
    return kWide ? below_p(r & kMask) : Vec{r & kMask};
  }

  CMCRT_INLINE static Column column() { return {__m512i{}, __m512i{}}; }
  CMCRT_INLINE static void add_to(Column& column, Vec a) { column.low += a.v; }
  CMCRT_INLINE static void mac(Column& column, Vec a, Vec b) {
    column.low = _mm512_madd52lo_epu64(column.low, a.v, b.v);
    column.high = _mm512_madd52hi_epu64(column.high, a.v, b.v);
  }
  CMCRT_INLINE static void merge(Column& column, const Column& other) {
    column.low += other.low;
    column.high += other.high;
  }
  CMCRT_INLINE static void pass_carry(Column& column, const Column& carry) {
    column.low += carry.low;
  }
  CMCRT_INLINE Vec digit(Column& column) const {
    if constexpr (kWide) return long_digit(column);
    // Barrett's quotient falls short by 1/2 for the shift, 1/2 for the reciprocal, and rounding.
    const __m512i top = _mm512_maskz_srlv_epi64(0xff, column.low, shift_.v) +
                        _mm512_maskz_sllv_epi64(0xff, column.high, 52 - shift_.v);
    const __m512i quotient = _mm512_madd52hi_epu64(__m512i{}, top, shifted_reciprocal_.v);
    const __m512i r = remainder(column.low, quotient) & kMask;
    const __mmask8 over = _mm512_cmpge_epu64_mask(r, p_.v);
    column = {_mm512_mask_add_epi64(quotient, over, quotient, splat(1).v), __m512i{}};
    return below_p(r);
  }
  CMCRT_INLINE void drop_zero(Column& column) const {
    if constexpr (kWide) {
      digit(column);
    } else {
      column = {_mm512_madd52lo_epu64(__m512i{}, column.low, inverse_.v), __m512i{}};
    }
  }
  /// The first quotient is within 2^10.6 of the truth, so its remainder fits a word.
  CMCRT_INLINE Vec long_digit(Column& column) const {
    const __m512d whole = _mm512_fmadd_pd(_mm512_cvtepi64_pd(column.high), _mm512_set1_pd(0x1p52),
                                          _mm512_cvtepi64_pd(column.low));
    const __m512i first = _mm512_cvtpd_epi64(whole * real_reciprocal_);
    const auto rest =
        __m512i(Words(column.low) + (Words(column.high) << 52) - Words(first) * Words(p_.v));
    const __m512i second = _mm512_cvtpd_epi64(_mm512_cvtepi64_pd(rest) * real_reciprocal_);
    const __m512i r = rest - second * p_.v, quotient = first + second;
    const __mmask8 negative = _mm512_movepi64_mask(r);
    column = {_mm512_mask_sub_epi64(quotient, negative, quotient, splat(1).v), __m512i{}};
    return {_mm512_mask_add_epi64(r, negative, r, p_.v)};
  }
  CMCRT_INLINE Vec least_digit(Column& column) const { return digit(column); }
  CMCRT_INLINE Vec residue(const Column& column) const {
    return reduce({column.low, column.high + p_.v});
  }
  CMCRT_INLINE Vec as_digit(Vec a) const { return canonical(a); }
  CMCRT_INLINE Vec negated(Vec digit, bool lowest) const {
    return {(lowest ? p_.v : p_.v - 1) - digit.v};
  }

  /// w R less its remainder modulo p is a multiple of p, whose cofactor is known modulo R.
  [[nodiscard]] Twiddle twiddle(Vec w) const {
    return {canonical(mul(w, splat(1))),
            {_mm512_madd52lo_epu64(__m512i{}, -canonical(w).v, inverse_.v)}};
  }
  CMCRT_INLINE Vec times(Vec y, const Twiddle& w) const { return {plus_times(Vec{}, y, w)}; }
  CMCRT_INLINE void butterfly(Vec& x, Vec& y, const Twiddle& w) const {
    const __m512i sum = plus_times(x, y, w);
    y = {x.v + x.v + unit_.v - sum};
    x = {sum};
  }

  using Reals = __m512d;
  CMCRT_INLINE static void add_fraction(Reals& sum, Vec a, Reals fraction) {
    sum = _mm512_fmadd_pd(_mm512_cvtepi64_pd(a.v), fraction, sum);
  }
  CMCRT_INLINE static Reals total(Reals a) {
    a += _mm512_maskz_shuffle_f64x2(0xff, a, a, 0x4e);
    a += _mm512_maskz_shuffle_f64x2(0xff, a, a, 0xb1);
    return a + _mm512_maskz_permute_pd(0xff, a, 0x55);
  }
  CMCRT_INLINE static Vec nearest(Reals sum) { return {_mm512_cvtpd_epi64(sum)}; }

  CMCRT_INLINE unsigned zeros(Vec a) const {
    return _mm512_cmpeq_epi64_mask(canonical(a).v, __m512i{});
  }
  CMCRT_INLINE static Vec select(unsigned lanes, Vec a, Vec b) {
    return {_mm512_mask_blend_epi64(lanes, b.v, a.v)};
  }

  CMCRT_INLINE static Vec raw(const uint64_t* integers) { return {_mm512_loadu_si512(integers)}; }
  CMCRT_INLINE Vec lift(Vec a) const { return mul(a, r_squared_); }
  CMCRT_INLINE Vec canonical(Vec a) const { return kWide ? a : below_p(a.v); }
  CMCRT_INLINE static void extract(uint64_t* integers, Vec a) {
    _mm512_storeu_si512(integers, a.v);
  }

  CMCRT_INLINE static void append(Word* words, Vec a, unsigned lanes) {
    _mm512_storeu_si512(words, _mm512_mask_compress_epi64(a.v, lanes, a.v));
  }
  CMCRT_INLINE static void put(Word* words, Vec a) { extract(words, a); }
  CMCRT_INLINE static Vec fetch(const Word* words) { return raw(words); }
  CMCRT_INLINE static Vec splat(Word word) {
    return {_mm512_set1_epi64(static_cast<int64_t>(word))};
  }

 private:
  using Words = uint64_t __attribute__((vector_size(64)));
  static constexpr int64_t kMask = (int64_t{1} << 52) - 1;

  // The masked form, because GCC 12 warns of the plain one's undefined source.
  CMCRT_INLINE static Vec least(__m512i a, __m512i b) {
    return {_mm512_maskz_min_epu64(0xff, a, b)};
  }

  /// Requires x < 2p.
  CMCRT_INLINE Vec below_p(__m512i x) const { return least(x, x - p_.v); }

  /// x - quotient p, modulo R.
  CMCRT_INLINE __m512i remainder(__m512i x, __m512i quotient) const {
    return _mm512_madd52lo_epu64(x, quotient, -p_.v);
  }

  CMCRT_INLINE __m512i plus_times(Vec x, Vec y, const Twiddle& w) const {
    return remainder(_mm512_madd52lo_epu64(x.v, y.v, w.w.v),
                     _mm512_madd52hi_epu64(__m512i{}, y.v, w.quotient.v));
  }

  /// The high half of the multiple of p that has this low half.
  CMCRT_INLINE __m512i correction(__m512i low) const {
    return _mm512_madd52hi_epu64(__m512i{}, _mm512_madd52lo_epu64(__m512i{}, low, inverse_.v),
                                 p_.v);
  }

  Vec p_, unit_, inverse_{}, r_squared_{}, reciprocal_{};
  Vec shift_{}, shifted_reciprocal_{};  ///< The shift leaves two bits of p.
  __m512d real_reciprocal_;
};

struct Avx512Limbs {
  static constexpr unsigned kLanes = 8;
  static constexpr unsigned kBits = 52;
  using Words = uint64_t __attribute__((vector_size(64)));
  using Reals = double __attribute__((vector_size(64)));
  using Mask = decltype(Reals{} < Reals{});

  CMCRT_INLINE static void mac(Words& low, Words& high, Words a, Words b) {
    low = Words(_mm512_madd52lo_epu64(__m512i(low), __m512i(a), __m512i(b)));
    high = Words(_mm512_madd52hi_epu64(__m512i(high), __m512i(a), __m512i(b)));
  }
  CMCRT_INLINE static Words low_product(Words a, Words b) {
    return Words(_mm512_madd52lo_epu64(__m512i{}, __m512i(a), __m512i(b)));
  }
  CMCRT_INLINE static Reals fma(Reals a, Reals b, Reals c) { return _mm512_fmadd_pd(a, b, c); }
  CMCRT_INLINE static Reals floor(Reals a) {
    return _mm512_maskz_roundscale_pd(0xff, a, _MM_FROUND_FLOOR);
  }
  CMCRT_INLINE static unsigned lanes_of(Mask mask) { return _mm512_movepi64_mask(__m512i(mask)); }
};

constexpr Backend kThisBackend = Backend::kAvx512;
template <>
struct Lanes<kThisBackend> : LanesOf<kThisBackend, Avx512Core, Avx512Limbs> {};

}  // namespace cmcrt
