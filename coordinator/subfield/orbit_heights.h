// Bounds on the decompositions of each orbit of the tower's first levels. The choice's bound is for
// the worst.
#pragma once

#include <map>
#include <stop_token>
#include <vector>

#include "common/work/plan.h"
#include "coordinator/choice/heights.h"

namespace cmcrt {

class OrbitHeights {
 public:
  /// The plan must be of that group, and outlive it. Throws Cancelled.
  OrbitHeights(const GaloisGroup& galois, const Plan& plan, const std::stop_token& stop);

  /// For each orbit of the first `levels`, in the numbering of the tower: lg of a bound on its
  /// decomposition of the levels from there up to `end`. Requires levels < end.
  const std::vector<double>& decompositions(size_t levels, size_t end) const;

  /// Likewise lg of the largest value of each orbit, or 0 if it has no large one.
  [[nodiscard]] std::vector<double> largest_values(size_t levels) const;

 private:
  const Plan& plan_;
  ClassSizes sizes_;
  std::vector<Placed> placed_;
  /// The planner asks for the same ones at each place of G.
  mutable std::map<std::pair<size_t, size_t>, std::vector<double>> known_;
};

/// Bounds on the integers of stages 1 and 2, as in Choice, when the decompositions of each orbit of
/// the plan's subfield are multiplied by a number of these many bits.
std::array<double, 2> stage_heights(const OrbitHeights& heights, const Plan& plan,
                                    std::span<const double> factor_bits, size_t q_bits);

/// What makes each of these bounds their mean.
std::vector<double> evening_bits(std::vector<double> bounds);

}  // namespace cmcrt
