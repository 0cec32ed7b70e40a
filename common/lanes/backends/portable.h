// The back end for any processor: one lane, in plain words.
#pragma once

#include "common/lanes/word_core.h"

CMCRT_KEEP_TARGET

namespace cmcrt {

struct PortableLimbs {
  static constexpr unsigned kLanes = 1;
  static constexpr unsigned kBits = 52;
  static constexpr uint64_t kMask = (uint64_t{1} << kBits) - 1;
  using Words = uint64_t;
  using Reals = double;
  using Mask = int;

  CMCRT_INLINE static void mac(Words& low, Words& high, Words a, Words b) {
    const Uint128 product = Uint128{a} * b;
    low += static_cast<uint64_t>(product) & kMask;
    high += static_cast<uint64_t>(product >> kBits);
  }
  CMCRT_INLINE static Words low_product(Words a, Words b) { return a * b & kMask; }
  CMCRT_INLINE static Reals fma(Reals a, Reals b, Reals c) { return a * b + c; }
  CMCRT_INLINE static Reals floor(Reals a) { return static_cast<double>(static_cast<int64_t>(a)); }
  CMCRT_INLINE static unsigned lanes_of(Mask mask) { return mask != 0 ? 1 : 0; }
};

constexpr Backend kThisBackend = Backend::kPortable;
template <>
struct Lanes<kThisBackend> : LanesOf<kThisBackend, WordCore, PortableLimbs> {};

}  // namespace cmcrt
