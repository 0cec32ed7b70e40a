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

/// The planner's choices: a function of the request alone.
struct PlanSummary {
  unsigned algorithm = 2;
  Plan plan;
  std::vector<uint64_t> class_group;
  uint64_t subgroup_order = 1;       ///< n.
  std::vector<StageSummary> stages;  ///< One or two.

  [[nodiscard]] uint64_t orbit_count() const { return plan.degree() / subgroup_order; }
};

PlanSummary summarize(const Request& request, const Schedule& schedule);

}  // namespace cmcrt
