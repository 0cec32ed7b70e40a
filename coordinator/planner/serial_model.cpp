// The counts follow the kernels' loops, in halves of a product, and the other numbers are set by
// BM_ModularPolynomial in bench/kernels.cpp.
#include "coordinator/planner/serial_model.h"

#include <set>

#include "coordinator/choice/galois_group.h"
#include "coordinator/choice/repeatable_math.h"
#include "coordinator/planner/root_model.h"
#include "coordinator/planner/unit_costs.h"
#include "coordinator/planner/walk_model.h"

namespace cmcrt {
namespace {

// Psi, of degree n.

/// The bits that its primes must hold: a margin, and so many for each degree.
constexpr double kPsiMarginBits = 32, kPsiBitsPerDegree = 2.5;
/// Halves for each of its n series: for each coefficient and layer of a product, and for each
/// coefficient of the solution.
constexpr double kPsiLayer = 20, kPsiSolution = 15;
constexpr double kPsiSetUpSeconds = 10e-6;

// Phi_ell, of degree n.

/// The bits that its primes must hold: a margin, and so many times ell lg n for j.
constexpr double kPhiMarginBits = 36, kPhiBitsFactor = 9;
/// It multiplies series ell and kExtraProducts times. From kLeastGiantStepNorm on, baby and giant
/// steps take kBabyProducts and kGiantProducts sqrt(ell).
constexpr uint32_t kExtraProducts = 3, kLeastGiantStepNorm = 17;
constexpr double kBabyProducts = 12, kGiantProducts = 3.5;
/// Halves: for each coefficient and layer of such a product; and for each coefficient of Phi, for
/// each degree and in all.
constexpr double kPhiLayer = 11, kPhiSolution = 12, kPhiCoefficient = 400;
/// Seconds for the CRT of a coefficient: for each prime, and each pair of primes.
constexpr double kCrtSeconds = 6e-9, kCrtPairSeconds = 0.15e-9;
constexpr double kPhiSetUpSeconds = 30e-6;

/// For each class: its place in the layout, and that with its place in the route of the lift.
constexpr double kLayoutSeconds = 40e-9, kLiftedLayoutSeconds = 60e-9;

}  // namespace

double j_relation_seconds(Backend backend, Invariant invariant) {
  if (invariant.is_weber()) return 0;
  const LazyLanes lazy(backend);
  const double n = PsiDegrees(invariant).own;
  const double primes = lazy.in_vectors((kPsiMarginBits + kPsiBitsPerDegree * n) / lazy.bits);
  return kPsiSetUpSeconds +
         primes * n * (kPsiLayer * (n + 2) * lg(2 * n + 4) + kPsiSolution * n) * lazy.half;
}

double relation_seconds(Backend backend, Invariant invariant, uint32_t ell) {
  const LazyLanes lazy(backend);
  const double n = modular_degree(invariant, ell);
  const double bits = kPhiMarginBits + kPhiBitsFactor * ell * lg(n) / height_factor(invariant);
  const double primes = lazy.in_vectors(bits / lazy.bits);
  const double length = ell * n / (invariant.is_weber() ? kWeberSparsity : 1);
  const double products = invariant.is_weber() || ell < kLeastGiantStepNorm
                              ? ell + kExtraProducts
                              : kBabyProducts + kGiantProducts * std::sqrt(ell);
  const double halves = products * kPhiLayer * (length + 4) * lg(2 * length + 4) +
                        n * n * (kPhiSolution * n + kPhiCoefficient);
  return kPhiSetUpSeconds +
         primes * (halves * lazy.half + n * n * (kCrtSeconds + kCrtPairSeconds * primes));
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
  return static_cast<double>(plan.degree()) *
         (plan.lift.power > 1 ? kLiftedLayoutSeconds : kLayoutSeconds);
}

double descent_seconds(Backend backend, const Plan& plan, const Problem& problem) {
  constexpr double kRecoverySeconds = 0.4e-6;  // Of one integer from its sums.
  constexpr double kTwistProducts = 16;        // For each bit of q.
  const auto integers = static_cast<double>(plan.residue_count(Stage::kOrbitTraces) +
                                            plan.residue_count(Stage::kOrbitPolynomial));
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
