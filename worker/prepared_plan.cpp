#include "worker/prepared_plan.h"

#include <algorithm>

#include "common/work/lift.h"

namespace cmcrt {

PreparedPlan::PreparedPlan(std::shared_ptr<const Plan> source, Backend backend,
                           const std::stop_token& stop)
    : plan(std::move(source)) {
  validate(*plan);
  layout = make_layout(*plan, stop);
  Psi = j_relation(plan->invariant, backend);
  for (const Generator& generator : plan->generators) {
    Phi.push_back(modular_polynomial(plan->invariant, generator.ell, stop, backend));
    terms = std::max(terms, modular_degree(plan->invariant, generator.ell) + 2);
  }
  for (const Generator& generator :
       std::span(plan->lift.generators).first(plan->linked_generators())) {
    lifting_Phi.push_back(modular_polynomial(plan->invariant, generator.ell, stop, backend));
    terms = std::max(terms, modular_degree(plan->invariant, generator.ell) + 2);
  }
}

unsigned PreparedPlan::column_terms(unsigned spare) const {
  const unsigned digits = plan->lift.power + spare;
  unsigned most = 3 * digits + 4;
  for (size_t g = 0; g < lifting_Phi.size(); ++g)
    most = std::max(most, lift_terms(plan->invariant, plan->lift.generators[g].ell, digits));
  return most;
}

}  // namespace cmcrt
