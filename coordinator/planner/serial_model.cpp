// The counts follow the kernels' loops, in halves of a product, and the other numbers are set by
// BM_ModularPolynomial in bench/kernels.cpp.
#include "coordinator/planner/serial_model.h"

#include <algorithm>
#include <set>

#include "coordinator/choice/repeatable_math.h"
#include "coordinator/choice/torsor.h"
#include "coordinator/planner/root_model.h"
#include "coordinator/planner/unit_costs.h"
#include "coordinator/planner/walk_model.h"

namespace cmcrt {

double j_relation_seconds(Backend backend, Invariant invariant) {
  if (invariant.is_weber()) return 0;
  const LazyLanes lazy(backend);
  const double n = PsiDegrees(invariant).own;
  const double primes = lazy.in_vectors((32 + 2.5 * n) / lazy.bits);
  return 10e-6 + primes * n * (20 * (n + 2) * lg(2 * n + 4) + 15 * n) * lazy.half;
}

double relation_seconds(Backend backend, Invariant invariant, uint32_t ell) {
  const LazyLanes lazy(backend);
  const double n = modular_degree(invariant, ell);
  const double bits = 36 + 9 * ell * lg(n) / height_factor(invariant);
  const double primes = lazy.in_vectors(bits / lazy.bits);
  const double length = ell * n / (invariant.is_weber() ? 24 : 1);
  const double products = invariant.is_weber() || ell < 17 ? ell + 3 : 12 + 3.5 * std::sqrt(ell);
  const double halves = products * 11 * (length + 4) * lg(2 * length + 4) + n * n * (12 * n + 400);
  return 30e-6 + primes * (halves * lazy.half + n * n * (6e-9 + 0.15e-9 * primes));
}

double preparation_seconds(Backend backend, const Plan& plan) {
  std::set<uint32_t> norms;
  for (const Generator& generator : plan.generators) norms.insert(generator.ell);
  for (size_t g = 0; g < plan.linked_generators(); ++g) norms.insert(plan.lift.generators[g].ell);
  double seconds = j_relation_seconds(backend, plan.invariant);
  for (const uint32_t ell : norms) seconds += relation_seconds(backend, plan.invariant, ell);
  return seconds + layout_seconds(plan);
}

double layout_seconds(const Plan& plan) {
  return static_cast<double>(plan.degree()) * (plan.lift.power > 1 ? 60e-9 : 40e-9);
}

double descent_seconds(Backend backend, const Plan& plan, const Problem& problem) {
  constexpr double kRecoverySeconds = 0.4e-6;  // Of one integer from its sums.
  constexpr double kTwistProducts = 16;        // For each bit of q.
  const auto integers = static_cast<double>(plan.residue_count(Stage::kOrbitTraces) +
                                            plan.residue_count(Stage::kOrbitRows));
  double seconds = integers * kRecoverySeconds;
  if (problem.goal != Goal::kCurve)
    return seconds + integers * big_product_seconds(problem.crt_modulus());
  for (const auto& [q, trace] : problem.fields) {
    const double products = kTwistProducts * static_cast<double>(bit_length(q)) + 2 * integers;
    seconds += products * big_product_seconds(q);
    seconds += root_seconds(backend, PsiDegrees(plan.invariant).j, q);
    for (const uint32_t degree : plan.tower) seconds += root_seconds(backend, degree, q);
  }
  return seconds;
}

}  // namespace cmcrt
