#include "coordinator/roots/stage_results.h"

#include "curves/twist.h"

namespace cmcrt {

std::vector<Integer> in_every_field(
    std::span<const FieldRequest> fields,
    const std::function<std::vector<Integer>(const Integer&)>& modulo) {
  std::vector<Integer> joined;
  Integer done = 1;  // They are right modulo this.
  for (const auto& [q, trace] : fields) {
    if (done % q == 0) continue;
    const std::vector<Integer> own = modulo(q);
    const CrtPair join(done, q);
    joined.resize(own.size());
    for (size_t e = 0; e < own.size(); ++e) joined[e] = join(joined[e], own[e]);
    done *= q;
  }
  return joined;
}

std::vector<Integer> orbit_weights(std::span<const FieldRequest> fields, const Plan& plan,
                                   const std::vector<Integer>& decomposition, Processors processors,
                                   const std::stop_token& stop) {
  return in_every_field(fields, [&](const Integer& q) {
    return Descent(q, processors, stop).weights(decomposition, plan.levels_of(Stage::kOrbitTraces));
  });
}

std::vector<Curve> curves_from_decomposition(std::span<const FieldRequest> fields, const Plan& plan,
                                             const std::vector<Integer>& decomposition,
                                             Processors processors, const std::stop_token& stop) {
  std::vector<Curve> curves;
  for (const auto& [q, trace] : fields) {
    Descent descent(q, processors, stop);
    const FieldElement j =
        descent.j_invariant(decomposition, plan.levels_of(Stage::kOrbitPolynomial), plan.invariant);
    const std::vector<Equation> twists = equations_with_trace(descent.field(), j, trace, stop);
    if (twists.empty()) throw NoRoot("the curve does not have the order that it must");
    curves.push_back(to_curve(descent.field(), twists.front(), trace));
  }
  return curves;
}

std::vector<Integer> roots_from_decomposition(std::span<const FieldRequest> fields,
                                              const Plan& plan,
                                              const std::vector<Integer>& decomposition,
                                              Processors processors, const std::stop_token& stop) {
  CMCRT_REQUIRE(plan.split == 0);
  std::vector<Integer> all;
  for (const FieldRequest& field : fields) {
    const std::set<Integer> own =
        Descent(field.q, processors, stop)
            .every_j(decomposition, plan.tower, plan.invariant, plan.class_number);
    all.insert(all.end(), own.begin(), own.end());
  }
  return all;
}

}  // namespace cmcrt
