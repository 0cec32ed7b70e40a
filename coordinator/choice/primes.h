// Chooses the CRT primes, 4p = t^2 - v^2 D, by predicted seconds for each bit that they give.
// The choice takes an estimate from this ranking, with its own prices. The execution takes the
// primes, with today's.
#pragma once

#include <stop_token>
#include <vector>

#include "coordinator/choice/cost_model.h"
#include "coordinator/choice/tower.h"

namespace cmcrt {

struct PrimeProblem {
  const Plan& plan;        ///< Its tower is not used.
  const Integer& modulus;  ///< The primes avoid its factors, unless it is 0.
  const CostModel& model;
  double fixed_seconds;  ///< What every prime costs, besides finding its curve.
  double bits;           ///< lg of the product that is needed.

  // The choice leaves these alone.
  double fast_bits = 64,
         loss = 1;   ///< A prime of that many bits or more costs `loss` times as much.
  double slack = 1;  ///< Primes that would be cheaper by less than this factor are not looked for.
};

/// The cheapest primes, in order, up to at least that product. Throws Cancelled.
std::vector<CrtPrime> choose_primes(const PrimeProblem& problem, const std::stop_token& stop = {});

/// What choose_primes would give on average, from a sample of about `sample_size` primes.
PrimeEstimate estimate_primes(const PrimeProblem& problem, unsigned sample_size,
                              const std::stop_token& stop = {});

}  // namespace cmcrt
