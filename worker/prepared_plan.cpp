#include "worker/prepared_plan.h"

#include <algorithm>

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

}  // namespace cmcrt
