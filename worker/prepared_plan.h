// A plan with all that follows from it and does not depend on the prime. Threads share one.
#pragma once

#include <memory>
#include <stop_token>
#include <vector>

#include "common/modular/modular_polynomial.h"
#include "common/work/plan.h"
#include "worker/layout.h"

namespace cmcrt {

struct PreparedPlan {
  /// Throws InputError for a plan that is not valid, and Cancelled.
  explicit PreparedPlan(std::shared_ptr<const Plan> source, Backend backend = best_backend(),
                        const std::stop_token& stop = {});

  std::shared_ptr<const Plan> plan;
  Layout layout;
  std::vector<std::shared_ptr<const Bivariate>> Phi;          ///< By generator.
  std::vector<std::shared_ptr<const Bivariate>> lifting_Phi;  ///< By linked generator of the lift.
  std::shared_ptr<const Bivariate> Psi;
  unsigned terms = 16;  ///< The longest unreduced sum modulo p.
};

}  // namespace cmcrt
