// Runs one stage outside a Job, to look at its numbers.
#pragma once

#include <gtest/gtest.h>

#include "coordinator/crt/crt.h"
#include "coordinator/planner/planner.h"
#include "worker/engine.h"

namespace cmcrt {

/// The integers of the plan's stage, modulo `modulus` unless that is 0.
inline std::vector<Integer> stage_values(const Plan& plan, const std::vector<CrtPrime>& primes,
                                         const Integer& modulus) {
  const Result result =
      Engine(best_backend()).run(PreparedPlan(std::make_shared<const Plan>(plan)), {primes});
  std::vector<uint64_t> p;
  std::vector<Crt::Column> columns;
  for (const Residues& residues : result.primes) {
    columns.push_back({p.size(), residues.values.data()});
    p.push_back(residues.p);
  }
  const auto crt = make_crt({p, plan.lift.power}, modulus);
  std::vector<uint64_t> sums(plan.residue_count() * crt->record_words());
  crt->add(sums, columns, best_backend());
  return crt->recover(sums, {}).value().values;
}

/// The bits of the largest integer of the schedule's first stage, found with a higher bound.
inline size_t true_height(const Problem& request, const Schedule& schedule) {
  Schedule raised = with_higher_bounds(request, schedule);
  raised.plan.stage = raised.plan.split > 0 ? Stage::kOrbitTraces : Stage::kOrbitPolynomial;
  if (raised.plan.split == 0) raised.plan.weights = {1};
  size_t height = 0;
  for (const Integer& value : stage_values(raised.plan, raised.primes, 0))
    height = std::max(height, bit_length(value));
  return height;
}

}  // namespace cmcrt
