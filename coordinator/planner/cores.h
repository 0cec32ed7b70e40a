// What the execution takes each back end to cost today; bench/kernels.cpp measures the ratios.
// These figures choose the primes and make the forecasts, and tuning them changes no answer.
#pragma once

#include "common/lanes/backend.h"
#include "coordinator/choice/reference.h"

namespace cmcrt {

/// How many times longer a prime takes that is too large for the lanes of AVX-512.
inline constexpr double kPortableLoss = 7;

constexpr Core core_of(Backend backend) {
  constexpr std::array<Speed, 2> kAvx512{{{0.021, 0.48}, {0.028, 0.52}}};
  constexpr std::array<Speed, 2> kAvx2{{{0.052, 1.1}, {0.10, 1.3}}};
  constexpr std::array<Speed, 2> kPortable{{{0.22, 2.8}, {0.33, 3.4}}};
  const bool avx512 = backend == Backend::kAvx512;
  return {.lanes = lane_count(backend),
          .lane_bits = avx512                      ? 52.0
                       : backend == Backend::kAvx2 ? 49.0
                                                   : 0.0,
          .vector = avx512 ? kAvx512 : kAvx2,
          .portable = kPortable,
          .most_lane_gcd = 0,
          .search = kSearchCosts};
}

}  // namespace cmcrt
