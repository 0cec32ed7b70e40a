// Takes the fastest of some ways to carry out a choice, with its power, and lists its primes.
#pragma once

#include <limits>
#include <vector>

#include "coordinator/planner/planner.h"
#include "coordinator/planner/power_model.h"
#include "coordinator/planner/prime_ranking.h"

namespace cmcrt {

class PrimePlanner {
 public:
  /// For the CRT modulo q, and plans of this one's D and invariant. The options must outlive it.
  PrimePlanner(const Plan& plan, Integer q, const RunOptions& options);

  /// A way is a schedule without primes, whose lift has its generators. These must need about
  /// equally many primes, as the first one's are taken for typical.
  void consider(std::vector<Schedule> ways);
  /// The processor time of the best so far, as predicted.
  [[nodiscard]] double least_seconds() const { return least_; }

  /// The best, with enough primes for its bounds, the spare bits, and the loss of any one of them.
  Schedule finish() &&;

 private:
  void adopt(Schedule way);
  void set_power(uint32_t k);
  [[nodiscard]] PowerModel power_model() const;
  [[nodiscard]] PhaseSeconds each_prime(Stage stage) const;
  [[nodiscard]] PrimeProblem problem() const;
  [[nodiscard]] double seconds() const;
  [[nodiscard]] double probe_seconds() const;

  Integer q_;
  const RunOptions& options_;
  WalkModel model_;
  Schedule way_, best_;     ///< The first is in hand.
  double enumeration_ = 0;  ///< Its seconds for each prime.
  TypicalPrime typical_;
  double least_ = std::numeric_limits<double>::infinity();
};

/// Drops the primes that the schedule's bounds do not need, and sets how many stage 1 has. False,
/// with nothing changed, if they are too few.
bool fit_primes(Schedule& schedule);

}  // namespace cmcrt
