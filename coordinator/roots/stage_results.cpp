#include "coordinator/roots/stage_results.h"

#include "common/arith/prime_power.h"
#include "coordinator/roots/descent.h"
#include "coordinator/roots/extension_descent.h"

namespace cmcrt {
namespace {

std::vector<Integer> reduced(std::vector<Integer> row, const Integer& p) {
  for (Integer& entry : row) entry %= p;
  return row;
}

}  // namespace

std::vector<Integer> stage_weights(const Request& request, const Plan& plan,
                                   const std::vector<Integer>& row, Backend backend,
                                   const std::stop_token& stop) {
  std::vector<Integer> weights(plan.orbit_count());
  Integer done = 1;  // The weights are right modulo this.
  for (const auto& [q, trace] : request.fields()) {
    Integer inverse;
    if (mpz_invert(inverse.get_mpz_t(), done.get_mpz_t(), q.get_mpz_t()) == 0)
      continue;  // q again.
    const std::vector<Integer> own =
        Descent(q, backend, stop).weights(reduced(row, q), std::span(plan.tower).first(plan.split));
    for (size_t e = 0; e < own.size(); ++e)
      weights[e] += done * residue((own[e] - weights[e]) * inverse, q);
    done *= q;
  }
  return weights;
}

std::vector<Curve> curves_from_row(const Request& request, const Plan& plan,
                                   const std::vector<Integer>& row, Backend backend,
                                   const std::stop_token& stop) {
  std::vector<Curve> curves;
  for (const auto& [q, trace] : request.fields()) {
    if (as_power(q).exponent > 1) {
      curves.push_back(curve_over_extension({q, trace}, plan, row, backend, stop));
      continue;
    }
    Descent descent(q, backend, stop);
    const Integer value = descent.value(reduced(row, q), std::span(plan.tower).subspan(plan.split));
    auto curve = twist_with_trace(descent.j_invariant(plan.invariant, value), q, trace, stop);
    if (!curve) throw NoRoot("the curve does not have the order that it must");
    curves.push_back(*std::move(curve));
  }
  return curves;
}

}  // namespace cmcrt
