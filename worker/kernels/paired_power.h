// One power of two packs at once. Together they keep the multipliers full along a single chain of
// products, and then windows of three bits spare a sixth of those.
#pragma once

#include "common/lanes/packed.h"

namespace cmcrt {

/// Requires an exponent above 0.
template <class F, class Both = std::array<typename Packed<F>::Vec, 2>>
void raise_both(const F& field, Both& packs, uint64_t exponent) {
  constexpr unsigned kParts = F::kPack;
  using Ring = Packed<F, 2 * kParts>;
  using Vec = typename Ring::Vec;
  const Ring ring(field);
  Vec odd[4] = {
      Ring::each([&](unsigned i) CMCRT_INLINE_LAMBDA { return packs[i / kParts][i % kParts]; })};
  const Vec square = ring.mul(odd[0], odd[0]);
  for (unsigned i = 1; i < 4; ++i) odd[i] = ring.mul(odd[i - 1], square);
  int bit = 0;
  // Takes up to three bits off the top, the last of them 1, and leaves its place in `bit`.
  const auto window = [&] {
    const int low = std::max<int>(3, std::bit_width(exponent)) - 3;
    bit = low + std::countr_zero(exponent >> low);
    const uint64_t taken = exponent >> bit;
    exponent -= taken << bit;
    return taken / 2;
  };
  Vec result = odd[window()];
  while (bit > 0) {
    int done = std::exchange(bit, 0);
    const bool has_more = exponent != 0;
    const size_t index = has_more ? window() : 0;
    for (; done > bit; --done) result = ring.mul(result, result);
    if (has_more) result = ring.mul(result, odd[index]);
  }
  CMCRT_UNROLL
  for (unsigned i = 0; i < 2 * kParts; ++i) packs[i / kParts][i % kParts] = result[i];
}

}  // namespace cmcrt
