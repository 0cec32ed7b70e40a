// What a user is told of a schedule: its choices without its list of primes.
#pragma once

#include <cstdint>
#include <vector>

#include "coordinator/planner/planner.h"

namespace cmcrt {

struct StageSummary {
  double height_bits = 0;
  uint64_t primes = 0;
  uint64_t least_prime = 0;
  uint64_t greatest_prime = 0;
};

/// The planner's choices: a function of the problem alone.
struct PlanSummary {
  unsigned algorithm = 2;
  Plan plan;
  std::vector<uint64_t> class_group;
  uint64_t subgroup_order = 1;              ///< n.
  std::vector<StageSummary> stages;         ///< One or two.
  std::vector<uint32_t> subfield_pieces{};  ///< Their degrees; none without a subfield.

  [[nodiscard]] uint64_t orbit_count() const { return plan.degree() / subgroup_order; }
};

/// The invariant factors of cl(D), each dividing the one before; empty for the trivial group.
std::vector<uint64_t> class_group_structure(int64_t D);

PlanSummary summarize(const Problem& problem, const Schedule& schedule);

}  // namespace cmcrt
