// What the scans do with vectors of doubles.
#pragma once

#include "common/lanes/limb_field.h"

namespace cmcrt {
template <class C>
struct LaneReals {
  using Reals = typename C::Reals;
  using Words = typename C::Words;

  CMCRT_INLINE static Reals splat(double x) { return Reals{} + x; }
  CMCRT_INLINE static Reals size(Reals x) {
    return __builtin_bit_cast(Reals, __builtin_bit_cast(Words, x) & (~uint64_t{0} >> 1));
  }
  /// The nearest integer to a b, if that is below 2^51 in size; otherwise something about as large.
  CMCRT_INLINE static Reals rounded(Reals a, Reals b) {
    return C::fma(a, b, splat(0x1.8p52)) - 0x1.8p52;
  }
  /// Of words below 2^52, which are the mantissas of themselves plus 2^52.
  CMCRT_INLINE static Reals of(Words x) {
    return __builtin_bit_cast(Reals, x | uint64_t{0x433} << 52) - 0x1p52;
  }
};

}  // namespace cmcrt
