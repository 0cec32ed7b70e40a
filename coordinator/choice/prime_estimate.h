// What the cheapest CRT primes are like at the frozen prices, from a sample of them.
#pragma once

#include <stop_token>

#include "coordinator/choice/cost_model.h"
#include "coordinator/choice/tower.h"

namespace cmcrt::frozen {

struct PrimeNeed {
  const Plan& plan;        ///< Its tower is not used.
  const Integer& modulus;  ///< The primes avoid its factors, unless it is 0.
  double fixed_seconds;    ///< What every prime costs, besides finding its curve.
  double bits;             ///< lg of the product that is needed.
};

/// From about `sample_size` primes. Throws Cancelled.
PrimeEstimate estimate_primes(const PrimeNeed& need, const CostModel& model, unsigned sample_size,
                              const std::stop_token& stop);

}  // namespace cmcrt::frozen
