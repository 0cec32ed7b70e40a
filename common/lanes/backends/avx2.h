// The back end for AVX2 with fused multiply-add: the vectors that double_core.h is written over.
#pragma once

#include "common/lanes/prelude.h"

CMCRT_BEGIN_TARGET("avx2,fma,popcnt")

namespace cmcrt {

struct Avx2Quad {
  using Reals = __m256d;
  using Words = uint64_t __attribute__((vector_size(32)));

  CMCRT_INLINE static Reals splat(double x) { return _mm256_set1_pd(x); }
  CMCRT_INLINE static Reals load(const double* from) { return _mm256_loadu_pd(from); }
  CMCRT_INLINE static void store(double* to, Reals a) { _mm256_storeu_pd(to, a); }
  CMCRT_INLINE static Words as_words(Reals a) { return Words(a); }
  CMCRT_INLINE static Reals as_reals(Words a) { return Reals(a); }

  CMCRT_INLINE static Reals fmadd(Reals a, Reals b, Reals c) { return _mm256_fmadd_pd(a, b, c); }
  CMCRT_INLINE static Reals fmsub(Reals a, Reals b, Reals c) { return _mm256_fmsub_pd(a, b, c); }
  CMCRT_INLINE static Reals fnmadd(Reals a, Reals b, Reals c) { return _mm256_fnmadd_pd(a, b, c); }
  CMCRT_INLINE static Reals total(Reals a) {
    a += _mm256_permute2f128_pd(a, a, 1);
    return a + _mm256_permute_pd(a, 5);
  }

  CMCRT_INLINE static Reals both(Reals a, Reals b) { return _mm256_and_pd(a, b); }
  CMCRT_INLINE static Reals flipped(Reals a, Reals b) { return _mm256_xor_pd(a, b); }
  CMCRT_INLINE static Reals negatives(Reals a) { return _mm256_cmp_pd(a, Reals{}, _CMP_LT_OQ); }
  CMCRT_INLINE static unsigned zeros(Reals a) {
    return _mm256_movemask_pd(_mm256_cmp_pd(a, Reals{}, _CMP_EQ_OQ));
  }
  CMCRT_INLINE static Reals select(unsigned lanes, Reals a, Reals b) {
    const __m256i signs = _mm256_sllv_epi64(_mm256_set1_epi64x(lanes), __m256i{63, 62, 61, 60});
    return _mm256_blendv_pd(b, a, _mm256_castsi256_pd(signs));
  }
  CMCRT_INLINE static Reals with_upper_halves(Words words, Reals reals) {
    return Reals(_mm256_blend_epi32(__m256i(words), __m256i(reals), 0xaa));
  }
};

/// A product of two limbs fits in a word, so it has no high part.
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

using Quad = Avx2Quad;

}  // namespace cmcrt

#include "common/lanes/double_core.h"

namespace cmcrt {

constexpr Backend kThisBackend = Backend::kAvx2;
template <>
struct Lanes<kThisBackend> : LanesOf<kThisBackend, DoubleCore, Avx2Limbs> {};

}  // namespace cmcrt
