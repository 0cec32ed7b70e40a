#include "worker/prepared_plan.h"

#include <algorithm>

namespace cmcrt {

PreparedPlan::PreparedPlan(std::shared_ptr<const Plan> source, Backend backend,
                           const std::stop_token& stop)
    : plan(std::move(source)), terms(kProductTerms) {
  validate(*plan);
  layout = make_layout(*plan, stop);
  Psi = j_relation(plan->invariant, backend);
  for (const Generator& generator : plan->generators) {
    Phi.push_back(modular_polynomial(plan->invariant, generator.ell, stop, backend));
    terms = std::max(terms, generator.ell + 3);
  }
}

}  // namespace cmcrt
