// What the execution takes each back end to cost today; bench/kernels.cpp measures the ratios.
// These figures choose the primes and make the forecasts, and tuning them changes no answer.
#pragma once

#include <array>

#include "common/lanes/backend.h"

namespace cmcrt {

/// Nanoseconds for one lane: of half a product when the multipliers are kept full, and of a whole
/// reduced product when each waits for the last.
struct Speed {
  double half, chained;
};

/// A processor core with a back end, as the cost models see it.
struct Core {
  unsigned lanes;
  double lane_bits;    ///< Primes of this size or more fall to the portable kernels.
  double narrow_bits;  ///< A prime times the terms of a sum must stay below this on narrow lanes.
  /// Each for primes that leave room for unreduced sums, and then for those that do not.
  std::array<Speed, 2> vector, portable;
};

/// Workers of any kind may take a schedule's primes, so it is priced for this one.
inline constexpr Backend kPricedBackend = Backend::kAvx512;
/// How many times longer a prime takes that is too large for its lanes.
inline constexpr double kPortableLoss = 7;

constexpr Core core_of(Backend backend) {
  constexpr std::array<Speed, 2> kAvx512{{{0.021, 0.48}, {0.028, 0.52}}};
  constexpr std::array<Speed, 2> kAvx2{{{0.052, 1.1}, {0.082, 1.6}}};
  constexpr std::array<Speed, 2> kPortable{{{0.22, 2.8}, {0.33, 3.4}}};
  const bool avx512 = backend == Backend::kAvx512;
  return {.lanes = lane_count(backend),
          .lane_bits = backend == Backend::kPortable ? 0.0 : 52.0,
          .narrow_bits = avx512 ? 50.0 : 51.0,
          .vector = avx512 ? kAvx512 : kAvx2,
          .portable = kPortable};
}

}  // namespace cmcrt
