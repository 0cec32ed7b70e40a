#include "coordinator/planner/summary.h"

#include <algorithm>
#include <span>

#include "common/classgroup/class_group.h"
#include "common/work/orbit_group.h"

namespace cmcrt {
namespace {

StageSummary summarize_stage(double height_bits, std::span<const CrtPrime> primes) {
  if (primes.empty()) return {.height_bits = height_bits};
  const auto [least, greatest] = std::ranges::minmax(primes, {}, &CrtPrime::p);
  return {height_bits, primes.size(), least.p, greatest.p};
}

// Algorithm 1 takes the whole tower in one stage, so its plan does not mark the level of G.
uint64_t subgroup_order_in_tower(const Problem& problem, const Plan& plan) {
  uint64_t below = plan.degree();
  for (const uint32_t level : plan.tower) {
    below /= level;
    if (below == problem.method.class_subgroup_order) return below;
  }
  return plan.subgroup_order();
}

}  // namespace

std::vector<uint64_t> class_group_structure(int64_t D) {
  std::vector<uint64_t> orders;
  for (const InvariantFactor& factor : ClassGroup(D).quotient().group.invariant_factors())
    orders.push_back(factor.order);
  return orders;
}

PlanSummary summarize(const Problem& problem, const Schedule& schedule) {
  PlanSummary summary{problem.method.algorithm,
                      schedule.plan,
                      class_group_structure(problem.D),
                      subgroup_order_in_tower(problem, schedule.plan),
                      {}};
  const std::span primes(schedule.primes);
  if (schedule.plan.stage_count() == 2) {
    summary.stages.push_back(
        summarize_stage(schedule.height_bits[0], primes.first(schedule.first_stage_primes)));
  }
  summary.stages.push_back(summarize_stage(schedule.height_bits[1], primes));
  if (const uint32_t levels = schedule.plan.subfield_levels; levels > 0)
    summary.subfield_pieces = OrbitGroup(schedule.plan, levels).group().orders();
  return summary;
}

}  // namespace cmcrt
