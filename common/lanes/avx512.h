// Eight lanes of Montgomery arithmetic with AVX-512 IFMA, R = 2^52. Values are unsigned, and a
// unit is 2p. prelude.h describes the members. End the including file with CMCRT_END_TARGET.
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
  static constexpr unsigned kUnit = 2;
  static constexpr unsigned kWideBits = 50;
  static constexpr unsigned kSmallBits = 51;
  using Wide = Avx512Core<true>;
  using Word = uint64_t;
  using Vec = Avx512Vec;
  /// low + (high - p) R. kMostTerms halves of 52 bits fit in a word.
  struct alignas(64) Sum {
    __m512i low, high;
  };

  /// Narrow: terms (2p)^2 / R <= p.
  static bool fits(uint64_t p, unsigned terms) {
    return p < (uint64_t{1} << 50) / (kWide ? 1 : terms);
  }

  Avx512Core(const uint64_t* primes, unsigned /*terms*/) : p_(raw(primes)), unit_{p_.v + p_.v} {
    std::array<uint64_t, kLanes> inverse{}, r_squared{}, reciprocal{};
    for (unsigned i = 0; i < kLanes; ++i) {
      inverse[i] = inverse_mod_word(primes[i]);
      r_squared[i] = static_cast<uint64_t>((Uint128{1} << 104) % primes[i]);
      reciprocal[i] = (uint64_t{1} << 60) / primes[i];  // Below R, as p > 2^8.
    }
    inverse_ = raw(inverse.data());
    r_squared_ = raw(r_squared.data());
    reciprocal_ = raw(reciprocal.data());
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
    // r <= (kMostTerms + 1) p < 2^60, and Barrett's quotient falls short by less than 2.
    return remainder(r, _mm512_madd52hi_epu64(__m512i{}, r >> 8, reciprocal_.v));
  }
  CMCRT_INLINE Vec mul(Vec a, Vec b) const {
    const Sum sum = product(a, b);
    return {sum.high - correction(sum.low)};
  }

  CMCRT_INLINE static Vec mac_small(Vec sum, Vec a, Word factor) {
    return {_mm512_madd52lo_epu64(sum.v, a.v, splat(factor).v)};
  }
  CMCRT_INLINE Vec reduce_small(Vec sum) const {
    return remainder(sum.v, _mm512_madd52hi_epu64(__m512i{}, sum.v, reciprocal_.v >> 8));
  }

  CMCRT_INLINE unsigned zeros(Vec a) const {
    return _mm512_cmpeq_epi64_mask(canonical(a).v, __m512i{});
  }
  CMCRT_INLINE static Vec select(unsigned lanes, Vec a, Vec b) {
    return {_mm512_mask_blend_epi64(lanes, b.v, a.v)};
  }

  CMCRT_INLINE static Vec raw(const uint64_t* integers) { return {_mm512_loadu_si512(integers)}; }
  CMCRT_INLINE Vec lift(Vec a) const { return mul(a, r_squared_); }
  CMCRT_INLINE Vec canonical(Vec a) const { return least(a.v, a.v - p_.v); }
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
  // The masked form, because GCC 12 warns of the plain one's undefined source.
  CMCRT_INLINE static Vec least(__m512i a, __m512i b) {
    return {_mm512_maskz_min_epu64(0xff, a, b)};
  }

  /// x - quotient p, which must be below R.
  CMCRT_INLINE Vec remainder(__m512i x, __m512i quotient) const {
    return {_mm512_madd52lo_epu64(x, quotient, -p_.v) & ((int64_t{1} << 52) - 1)};
  }

  /// The high half of the multiple of p that has this low half.
  CMCRT_INLINE __m512i correction(__m512i low) const {
    return _mm512_madd52hi_epu64(__m512i{}, _mm512_madd52lo_epu64(__m512i{}, low, inverse_.v),
                                 p_.v);
  }

  Vec p_, unit_, inverse_{}, r_squared_{}, reciprocal_{};
};

/// For numbers of several limbs, and for doubles; limb_field.h describes the members.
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

}  // namespace cmcrt
