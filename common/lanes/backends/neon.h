// The back end for NEON on 64-bit ARM: the vectors that double_core.h is written over. Two
// registers stand for its four lanes, so the 32 registers hold as many values as those of AVX2.
#pragma once

#include "common/lanes/prelude.h"

CMCRT_KEEP_TARGET

namespace cmcrt {

/// Two registers, with the operators of one. GCC would keep a vector type of this size in memory.
template <class Half, class Scalar>
struct RegisterPair {
  Half low, high;

  CMCRT_INLINE Scalar operator[](unsigned lane) const {
    return lane < 2 ? low[lane] : high[lane - 2];
  }
  CMCRT_INLINE RegisterPair operator-() const { return {-low, -high}; }
  CMCRT_INLINE void operator+=(RegisterPair b) { low += b.low, high += b.high; }
  CMCRT_INLINE void operator-=(RegisterPair b) { low -= b.low, high -= b.high; }

#define CMCRT_PAIR_OPERATOR(sign)                                                  \
  CMCRT_INLINE friend RegisterPair operator sign(RegisterPair a, RegisterPair b) { \
    return {a.low sign b.low, a.high sign b.high};                                 \
  }                                                                                \
  CMCRT_INLINE friend RegisterPair operator sign(RegisterPair a, Scalar b) {       \
    return {a.low sign b, a.high sign b};                                          \
  }                                                                                \
  CMCRT_INLINE friend RegisterPair operator sign(Scalar a, RegisterPair b) {       \
    return {a sign b.low, a sign b.high};                                          \
  }
  CMCRT_PAIR_OPERATOR(+)
  CMCRT_PAIR_OPERATOR(-)
  CMCRT_PAIR_OPERATOR(*)
  CMCRT_PAIR_OPERATOR(/)
  CMCRT_PAIR_OPERATOR(^)
  CMCRT_PAIR_OPERATOR(<<)
  CMCRT_PAIR_OPERATOR(>>)
#undef CMCRT_PAIR_OPERATOR
};

/// One register. A product of two limbs fits in a word, so it has no high part.
struct NeonLimbs {
  static constexpr unsigned kLanes = 2;
  static constexpr unsigned kBits = 26;
  using Words = uint64_t __attribute__((vector_size(16)));
  using Reals = double __attribute__((vector_size(16)));
  using Mask = decltype(Reals{} < Reals{});

  CMCRT_INLINE static void mac(Words& low, Words& /*high*/, Words a, Words b) {
    low = Words(vmlal_u32(uint64x2_t(low), vmovn_u64(uint64x2_t(a)), vmovn_u64(uint64x2_t(b))));
  }
  CMCRT_INLINE static Words low_product(Words a, Words b) {
    return Words(vmull_u32(vmovn_u64(uint64x2_t(a)), vmovn_u64(uint64x2_t(b)))) &
           ((uint64_t{1} << kBits) - 1);
  }
  CMCRT_INLINE static Reals fma(Reals a, Reals b, Reals c) { return vfmaq_f64(c, a, b); }
  CMCRT_INLINE static Reals floor(Reals a) { return vrndmq_f64(a); }
  CMCRT_INLINE static unsigned lanes_of(Mask mask) {
    return vaddvq_u64(uint64x2_t(Words(mask) & Words{1, 2}));
  }
};

struct NeonQuad {
  using HalfReals = NeonLimbs::Reals;
  using HalfWords = NeonLimbs::Words;
  using Reals = RegisterPair<HalfReals, double>;
  using Words = RegisterPair<HalfWords, uint64_t>;

  CMCRT_INLINE static Reals splat(double x) { return {vdupq_n_f64(x), vdupq_n_f64(x)}; }
  // Words are read and written through these too, so they copy bytes.
  CMCRT_INLINE static Reals load(const double* from) {
    Reals a;
    std::memcpy(&a.low, from, sizeof a.low), std::memcpy(&a.high, from + 2, sizeof a.high);
    return a;
  }
  CMCRT_INLINE static void store(double* to, Reals a) {
    std::memcpy(to, &a.low, sizeof a.low), std::memcpy(to + 2, &a.high, sizeof a.high);
  }
  CMCRT_INLINE static Words as_words(Reals a) { return {HalfWords(a.low), HalfWords(a.high)}; }
  CMCRT_INLINE static Reals as_reals(Words a) { return {HalfReals(a.low), HalfReals(a.high)}; }

  CMCRT_INLINE static Reals fmadd(Reals a, Reals b, Reals c) {
    return {vfmaq_f64(c.low, a.low, b.low), vfmaq_f64(c.high, a.high, b.high)};
  }
  /// Negating the result, and not c, lets the compiler fold the sign into the sum that follows.
  CMCRT_INLINE static Reals fmsub(Reals a, Reals b, Reals c) { return -fnmadd(a, b, c); }
  CMCRT_INLINE static Reals fnmadd(Reals a, Reals b, Reals c) {
    return {vfmsq_f64(c.low, a.low, b.low), vfmsq_f64(c.high, a.high, b.high)};
  }
  CMCRT_INLINE static Reals total(Reals a) { return splat(vaddvq_f64(a.low + a.high)); }

  CMCRT_INLINE static Reals both(Reals a, Reals b) {
    const Words x = as_words(a), y = as_words(b);
    return as_reals({x.low & y.low, x.high & y.high});
  }
  CMCRT_INLINE static Reals flipped(Reals a, Reals b) {
    return as_reals(as_words(a) ^ as_words(b));
  }
  CMCRT_INLINE static Reals negatives(Reals a) {
    return {HalfReals(vcltzq_f64(a.low)), HalfReals(vcltzq_f64(a.high))};
  }
  CMCRT_INLINE static unsigned zeros(Reals a) {
    return vaddvq_u64((vceqzq_f64(a.low) & uint64x2_t{1, 2}) |
                      (vceqzq_f64(a.high) & uint64x2_t{4, 8}));
  }
  CMCRT_INLINE static Reals select(unsigned lanes, Reals a, Reals b) {
    const uint64x2_t bits = vdupq_n_u64(lanes);
    return {vbslq_f64(vtstq_u64(bits, uint64x2_t{1, 2}), a.low, b.low),
            vbslq_f64(vtstq_u64(bits, uint64x2_t{4, 8}), a.high, b.high)};
  }
  CMCRT_INLINE static Reals with_upper_halves(Words words, Reals reals) {
    const uint64x2_t lower = vdupq_n_u64(UINT32_MAX);
    return {vbslq_f64(lower, HalfReals(words.low), reals.low),
            vbslq_f64(lower, HalfReals(words.high), reals.high)};
  }
};

using Quad = NeonQuad;

}  // namespace cmcrt

#include "common/lanes/double_core.h"

namespace cmcrt {

constexpr Backend kThisBackend = Backend::kNeon;
template <>
struct Lanes<kThisBackend> : LanesOf<kThisBackend, DoubleCore, NeonLimbs> {};

}  // namespace cmcrt
