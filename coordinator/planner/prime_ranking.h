// Ranks the CRT primes, 4p = t^2 - v^2 D, by predicted seconds for each bit that they give.
#pragma once

#include <functional>
#include <optional>
#include <stop_token>
#include <vector>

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

/// One of `count` equal slices of the candidates.
struct Slice {
  uint64_t count = 1;
  std::optional<uint64_t> index{};  ///< Without one, it is a sample.
};

struct Selection {
  std::vector<CrtPrime> primes;  ///< Cheapest first.
  std::vector<float> rates;      ///< Their seconds for each bit.
  double bits = 0;
};

/// The cheapest primes of the slice, up to at least its part of the product unless none are left
/// below the ceiling. Calls `on_prime`, if it is set, for each. Throws Cancelled.
Selection select_primes(const PrimeProblem& problem, const Slice& slice, double ceiling,
                        const std::stop_token& stop, const std::function<void()>& on_prime = {});

/// How many slices leave about that many primes in each.
uint64_t slices_for(const PrimeProblem& problem, unsigned sample_size);

struct TypicalPrime {
  double bits;          ///< lg p.
  double curve_search;  ///< Seconds to find its curve.
};

/// What the selection would give on average, from a sample of about `sample_size` primes.
TypicalPrime typical_prime(const PrimeProblem& problem, unsigned sample_size,
                           const std::stop_token& stop);

}  // namespace cmcrt
