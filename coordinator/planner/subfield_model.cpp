// The numbers are set by the phase "subfield" of `bench/run.py speed --cases large`.
#include "coordinator/planner/subfield_model.h"

#include <algorithm>
#include <cmath>

#include "common/work/orbit_group.h"
#include "coordinator/choice/repeatable_math.h"
#include "coordinator/subfield/rough_traces.h"

namespace cmcrt {
namespace {

// Seconds.
constexpr double kStart = 1e-3, kEachClass = 60e-9, kEachLargeValue = 12e-6;
constexpr double kEachReduction = 20e-6, kEachCubedDimension = 1.3e-6;  // Of a subring, in a round.
constexpr double kEachCubicCandidate = 0.015e-9;
constexpr double kEachWord = 0.6e-9, kEachPair = 0.1e-6, kEachPiece = 10e-6;
constexpr double kEachRootBit = 0.1e-6;

/// The lattice is fed this many fewer times than its entries' length has bits.
constexpr double kSparedRounds = 3;
/// A product modulo q takes twice as long at this many pairs of words.
constexpr double kDoublingWordPairs = 8;

// Products as long as the largest value.
constexpr double kLargeValueProducts = 150, kRootProducts = 30, kProductsForEachOrbit = 12;

/// One product of integers of that many bits, by GMP.
double product_seconds(double bits) {
  constexpr double kByToom = 2e-9, kByTransform = 14e-9;  // For each word^1.5, or word and layer.
  const double words = 2 + bits / 64;
  return words * std::min(kByToom * std::sqrt(words), kByTransform * lg(words));
}

struct Shape {
  explicit Shape(const AbelianGroup& orbits) : degree(static_cast<double>(orbits.order())) {
    for (const uint32_t order : orbits.orders()) {
      pieces += 1;
      roots += order;
      subrings *= order == 3 ? 1 : 2;
      dimension *= order == 3 ? 3 : order / 2.0;
      has_cubic |= order == 3;
    }
    if (subrings > 1) subrings -= 1, dimension *= 2;
  }
  explicit Shape(const Plan& plan) : Shape(OrbitGroup(plan, plan.subfield_levels).group()) {}

  double degree, pieces = 0, roots = 0;
  double subrings = 1, dimension = 1;  ///< Of the multiplier's factors.
  bool has_cubic = false;
};

}  // namespace

double subfield_seconds(const Plan& plan, size_t q_bits) {
  const Shape shape(plan);
  const double top = largest_value_bits(plan.D, plan.invariant), n = shape.dimension;
  const double size = std::sqrt(static_cast<double>(-plan.D));
  const double rounds = std::max(1.0, lg(2 * top * n / shape.degree) - kSparedRounds);
  const double products =
      kLargeValueProducts + kRootProducts * shape.roots + kProductsForEachOrbit * shape.degree;
  const double each_subring = rounds * (kEachReduction + n * n * n * kEachCubedDimension) +
                              n * n * product_seconds(top * n / shape.degree);
  const auto q_words = static_cast<double>(q_bits) / 64;
  return kStart + static_cast<double>(plan.degree()) * kEachClass +
         top / static_cast<double>(least_value_bits(plan.D, plan.invariant)) * kEachLargeValue +
         products * product_seconds(top) + shape.subrings * each_subring +
         (shape.has_cubic ? size * std::sqrt(size) * kEachCubicCandidate : 0) +
         shape.roots * static_cast<double>(q_bits) * kEachRootBit *
             (1 + q_words * q_words / kDoublingWordPairs);
}

double pairs_seconds(const Plan& plan) {
  const Shape shape(plan);
  const double k = plan.lift.power, words = largest_value_bits(plan.D, plan.invariant) / 64;
  const double multiplier = shape.subrings * shape.dimension * shape.dimension / shape.degree;
  return words * (2 * shape.degree + k * multiplier) * kEachWord + shape.pieces * kEachPiece +
         (shape.subrings + 2) * shape.degree * shape.roots * kEachPair;
}

// The rough traces, their sums and the label, the roots, the multiplier, and GMP's own room.
uint64_t subfield_bytes(const Plan& plan) {
  const auto value = static_cast<uint64_t>(largest_value_bits(plan.D, plan.invariant) / 8);
  constexpr uint64_t kListedClassBytes = 200, kMostListed = 1 << 17;
  constexpr uint64_t kValuesForEachOrbit = 4, kOtherValues = 150;
  return value * (kValuesForEachOrbit * plan.subfield_degree() + kOtherValues) + 8 * plan.degree() +
         kListedClassBytes * std::min(plan.degree(), kMostListed);
}

double multiplier_excess(const AbelianGroup& orbits, size_t basis_bits) {
  constexpr double kLeastBits = 4, kBasisBitsPerBit = 3;  // For each subring.
  return Shape(orbits).subrings * (kLeastBits + static_cast<double>(basis_bits) / kBasisBitsPerBit);
}

}  // namespace cmcrt
