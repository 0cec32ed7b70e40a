// The counts follow the kernels' loops, in halves of a product, and the other numbers are set by
// BM_ModularPolynomial and BM_Root in bench/kernels.cpp.
#include "coordinator/planner/serial_model.h"

#include <algorithm>
#include <set>

#include "coordinator/choice/cost_model.h"
#include "coordinator/choice/repeatable_math.h"
#include "coordinator/choice/torsor.h"
#include "coordinator/planner/cores.h"
#include "coordinator/roots/residue_system.h"
#include "coordinator/roots/root_finder.h"

namespace cmcrt {
namespace {

/// Work modulo transform primes.
struct LazyLanes {
  explicit LazyLanes(Backend backend)
      : lanes(lane_count(backend)),
        bits(backend == Backend::kPortable ? 56 : 46),
        half(1e-9 * (lanes == 1 ? core_of(backend).portable : core_of(backend).vector)[0].half) {}

  [[nodiscard]] double in_vectors(double primes) const { return std::ceil(primes / lanes) * lanes; }

  double lanes;
  unsigned bits;
  double half;  ///< Seconds.
};

}  // namespace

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
  double seconds = CostModel(core_of(backend), 32, plan.invariant).relation(0) / 2;
  for (const uint32_t ell : norms) seconds += relation_seconds(backend, plan.invariant, ell);
  return seconds + static_cast<double>(plan.degree()) * (plan.lift.power > 1 ? 60e-9 : 40e-9);
}

double root_seconds(Backend backend, double degree, const Integer& q) {
  const size_t q_bits = bit_length(q);
  const CostModel flint(core_of(backend), 32, kJ);
  if (q_bits > kMostLaneRootBits) return flint.root(degree, q);
  const LazyLanes lazy(backend);
  const auto used = static_cast<double>(ResidueSystem::used_for(q_bits, 1000, lazy.bits));
  const double primes = lazy.in_vectors(used), reduction = 1.6 * used + 22;
  const auto bits = static_cast<double>(q_bits);
  double seconds = 0;
  while (degree > 2.2) {
    const double n = degree + 2;
    const double each =
        degree <= 48 ? 3.3 * n + 20 + 2 * reduction : 20 * lg(2 * n) + 25 + 3 * reduction;
    // The gcd costs as much as some tens of squarings.
    seconds += primes * n * each * (bits + 3.5 * lg(n)) * lazy.half + n * (1.5e-6 + 8e-9 * bits);
    degree /= 1.1 * static_cast<double>(splitting_divisor(q, static_cast<uint64_t>(degree)));
  }
  return seconds + flint.root(degree, q);
}

double descent_seconds(Backend backend, const Plan& plan, const Problem& problem) {
  // The frozen model still has all but the roots of the tower right.
  const CostModel model(core_of(backend), 32, plan.invariant);
  double seconds = model.descent(plan.tower, plan.split, problem);
  for (const FieldRequest& field : problem.fields) {
    for (const uint32_t degree : plan.tower)
      seconds += root_seconds(backend, degree, field.q) - model.root(degree, field.q);
  }
  return seconds;
}

}  // namespace cmcrt
