// What the work modulo p costs on a back end today: finding a curve, and walking its isogenies.
#pragma once

#include <span>

#include "common/lanes/backend.h"
#include "common/work/task.h"

namespace cmcrt {

/// All times are in seconds, and for one prime.
class WalkModel {
 public:
  /// For CRT primes of about this many bits.
  WalkModel(Backend backend, double prime_bits, Invariant invariant);

  /// A search for a curve that takes this many products.
  [[nodiscard]] double search(double products) const {
    return products * kProductHalves * speed_.half;
  }
  /// The same with its overhead, the climb of the volcanoes and the root of Psi.
  [[nodiscard]] double curve_search(double products, uint32_t v) const;
  /// The axes and the grid.
  [[nodiscard]] PhaseSeconds enumeration(std::span<const Generator> generators,
                                         const Tile& tile) const;

 private:
  static constexpr double kProductHalves = 4;  ///< Two to multiply, and two to reduce.

  // These two count halves of a product.
  [[nodiscard]] double evaluation(uint32_t ell) const;
  [[nodiscard]] double frobenius(double degree) const;

  [[nodiscard]] double grid_point(uint32_t ell1, uint32_t ell2) const;
  [[nodiscard]] double walk(uint32_t ell, double steps) const;

  unsigned lanes_;
  double bits_;
  Invariant invariant_;
  ProductTime speed_;
  double above_j_ = 0;  ///< From j to the invariant.
};

/// The degree of Psi in the invariant, and in j.
struct PsiDegrees {
  explicit PsiDegrees(Invariant invariant);
  double own, j;
};

/// lg of the least CRT primes.
double least_prime_bits(int64_t D);

}  // namespace cmcrt
