#include "common/work/lift.h"

#include <algorithm>

namespace cmcrt {

unsigned lift_column_terms(const Plan& plan, unsigned spare) {
  const unsigned digits = plan.lift.power + spare;
  unsigned most = 3 * digits + 4;
  for (size_t g = 0; g < plan.linked_generators(); ++g)
    most = std::max(most, lift_terms(plan.invariant, plan.lift.generators[g].ell, digits));
  return most;
}

uint64_t orbits_held(const Plan& plan) {
  if (plan.lift.power == 1) return 1;
  if (!plan.lift.streams) return plan.orbit_count();
  // One for each coset of the span of G and the first generator. The last digits generate G.
  std::vector<Element> span{plan.lift.generators.front().element};
  uint64_t order = 1;
  for (size_t i = plan.digits.size(); i-- > 0 && order < plan.subgroup_order();) {
    span.push_back(plan.digits[i].element);
    order *= plan.digits[i].radix;
  }
  return plan.degree() / AbelianGroup(plan.group).span_order(span);
}

}  // namespace cmcrt
