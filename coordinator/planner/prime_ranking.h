// Ranks the CRT primes, 4p = t^2 - v^2 D, by predicted seconds for each bit that they give. A
// long list is made in slices, on several threads.
#pragma once

#include <stop_token>
#include <vector>

#include "cmcrt/options.h"
#include "coordinator/planner/walk_model.h"

namespace cmcrt {

struct PrimeProblem {
  const Plan& plan;        ///< Its tower is not used.
  const Integer& modulus;  ///< The primes avoid its factors, unless it is 0.
  const WalkModel& model;
  double fixed_seconds;  ///< What every prime costs, besides finding its curve.
  double bits;           ///< lg of the product that is needed.
  double slack;  ///< Primes that would be cheaper by less than this factor are not looked for.
};

/// The cheapest primes, in order, up to at least the problem's product. The list is the same for
/// any number of threads. A long one reports its progress. Throws Cancelled.
std::vector<CrtPrime> choose_primes(const PrimeProblem& problem, const RunOptions& options);

struct TypicalPrime {
  double bits;          ///< lg p.
  double curve_search;  ///< Seconds to find its curve.
};

/// What the selection would give on average, from a sample of about `sample_size` primes.
TypicalPrime typical_prime(const PrimeProblem& problem, unsigned sample_size,
                           const std::stop_token& stop);

}  // namespace cmcrt
