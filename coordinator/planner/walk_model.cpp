// The counts follow the kernels' loops, and the other numbers are set by BM_CurveSearch and
// BM_Primes in bench/kernels.cpp. choice/cost_model.cpp counts those loops as they were when the
// choice was frozen, so the two are kept apart.
#include "coordinator/planner/walk_model.h"

#include <algorithm>

#include "common/arith/word.h"
#include "coordinator/choice/galois_group.h"
#include "coordinator/choice/repeatable_math.h"
#include "coordinator/planner/unit_costs.h"

namespace cmcrt {
namespace {

constexpr double kClimbSeconds = 0.8e-6;  ///< For each ell (ell + 1) times the square of the depth.
constexpr double kSearchSetupSeconds = 3e-6, kWalkSetupSeconds = 2e-6;
constexpr double kPsiTermSeconds = 30e-9, kPsiRootSeconds = 0.5e-6, kPhiHalfSeconds = 2e-9;
/// Products for each bit and lane, to fill the queues of a search once and to confirm its hit.
constexpr double kQueueProducts = 280;

// Halves of a product.

/// Phi_ell at one value: for each coefficient of the result, and each term. A term whose
/// coefficient times p stays below 2^kSmallTermBits costs less.
constexpr double kEvaluationRow = 7, kTerm = 2, kSmallTerm = 1.2, kSmallTermBits = 50;
/// X^p modulo a polynomial, for each coefficient: a squaring is the first for each degree and the
/// second, and the gcd is the third for each degree.
constexpr double kSquaringTerm = 3, kSquaringReduction = 10, kGcdTerm = 9;
/// A point of the grid: the first remainder for each coefficient, and a step of Euclid's algorithm
/// for each coefficient and in all.
constexpr double kRemainderReduction = 3, kEuclidTerm = 4.25, kEuclidStep = 15, kBookkeeping = 130;

// Products that wait for each other.

/// A step of a walk, for each bit of p and for each degree; and an inversion, for each bit.
constexpr double kStepChain = 4, kStepDegreeChain = 3, kInversionChain = 1.25;

/// What the last step of a walk spares, in steps, and what a walk costs at least.
constexpr double kSparedSteps = 0.4, kLeastSteps = 0.6;
/// The empty parts of a wave's last pack, in points.
constexpr double kEmptyPoints = 1.5;

/// In seconds, for sums of that many terms.
ProductTime speed_of(Backend backend, double prime_bits, double terms) {
  const BackendTraits& traits = traits_for(backend, prime_bits);
  const auto [half, chained] =
      prime_bits + lg(terms) < traits.narrow_bits ? traits.narrow : traits.wide;
  return {half * kSecondsPerNano, chained * kSecondsPerNano};
}

}  // namespace

PsiDegrees::PsiDegrees(Invariant invariant)
    : own(height_factor(invariant)),
      j(invariant.is_weber() ? 1 : 1 << factor(invariant.level).size()) {
  own *= j;
}

double least_prime_bits(int64_t D) {
  constexpr int64_t kLeastPrime = 4096;
  return lg(static_cast<double>(kLeastPrime - ((D & 7) == 1 ? D : D / 4)));  // There v is even.
}

WalkModel::WalkModel(Backend backend, double prime_bits, Invariant invariant)
    : lanes_(lane_count(backend)),
      bits_(prime_bits),
      invariant_(invariant),
      speed_(speed_of(backend, prime_bits, kUsualTerms)) {
  if (invariant == kJ) return;
  const PsiDegrees Psi(invariant);
  above_j_ = frobenius(Psi.own) * speed_of(backend, prime_bits, Psi.own).half +
             Psi.j * (Psi.own * kPsiTermSeconds + Psi.j * kPsiRootSeconds);
}

double WalkModel::evaluation(uint32_t ell) const {
  const double n = modular_degree(invariant_, ell);
  const bool small =
      bits_ + kPhiHeight * (n - 1) * lg(n - 1) / height_factor(invariant_) < kSmallTermBits;
  return n * (kEvaluationRow +
              (small ? kSmallTerm : kTerm) * n / (invariant_.is_weber() ? kWeberSparsity : 1));
}

double WalkModel::frobenius(double degree) const {
  return degree *
         ((bits_ - lg(degree)) * (kSquaringTerm * degree + kSquaringReduction) + kGcdTerm * degree);
}

double WalkModel::curve_search(double products, uint32_t v) const {
  double seconds = search(products + kQueueProducts * bits_ * lanes_) + kSearchSetupSeconds;
  for (const uint32_t ell : kVolcanoPrimes) {
    const double depth = valuation(v, ell);
    seconds += depth * depth * ell * (ell + 1) * kClimbSeconds;
  }
  return seconds + above_j_;
}

double WalkModel::grid_point(uint32_t ell1, uint32_t ell2) const {
  const auto [low, high] = std::minmax<double>(
      {1.0 * modular_degree(invariant_, ell1), 1.0 * modular_degree(invariant_, ell2)});
  const double remainder = kTerm * (high - low + 1) * low + kRemainderReduction * high;
  const double euclid = (low - 2) * (kEuclidTerm * (low - 1) + kEuclidStep);
  return (evaluation(ell1) + evaluation(ell2) + remainder + euclid + kBookkeeping) * speed_.half;
}

double WalkModel::walk(uint32_t ell, double steps) const {
  const double halves = 2 * (evaluation(ell) + frobenius(modular_degree(invariant_, ell) - 1));
  const double step =
      halves * speed_.half + (kStepChain * bits_ + kStepDegreeChain * ell) * speed_.chained;
  return kWalkSetupSeconds + std::max(kLeastSteps, steps - kSparedSteps) * step;
}

PhaseSeconds WalkModel::enumeration(std::span<const Generator> generators, const Tile& tile) const {
  PhaseSeconds cost;
  double &axes = cost[Phase::kAxes], &grid = cost[Phase::kGrid];
  double walks = 1;
  for (size_t g = generators.size(); g-- > 0; walks *= generators[g].steps) {
    axes += evaluation(generators[g].ell) * kPhiHalfSeconds;  // Reducing Phi modulo p.
    if (tile.width == 0)
      axes += walks * walk(generators[g].ell, std::floor(generators[g].steps / 2.0));
  }
  if (tile.width == 0) return cost;

  const uint32_t across = generators[0].ell, up = generators[1].ell;
  const double width = tile.width, rise = tile.rise, height = tile.height;
  const double walked = tile.wraps ? rise : std::max(rise, height - 1);
  const double point = grid_point(across, up);
  // A wave pays for an inversion, and for the empty parts of its last pack.
  const double waves = (tile.wraps ? height * std::max(width, rise) / rise : width + height) *
                       (kInversionChain * bits_ * speed_.chained + kEmptyPoints * point);
  double size = static_cast<double>(generators[0].steps) * generators[1].steps;
  axes += walk(across, std::ceil(width / 2)) + walk(up, walked);
  grid = size * point + waves;
  for (const auto& [ell, element, steps] : generators.subspan(2)) {
    const double seam = width * grid_point(across, ell) + walked * grid_point(up, ell);
    axes += walk(ell, steps);
    grid += (steps - 1) * size * point + (steps + 1) * seam + waves;
    size *= steps;
  }
  return cost;
}

}  // namespace cmcrt
