// FROZEN: what each part of a job costs on the core of reference.h, in seconds.
#pragma once

#include <cstdint>
#include <map>
#include <span>

#include "common/work/plan.h"
#include "common/work/task.h"
#include "coordinator/choice/reference.h"
#include "coordinator/problem.h"

namespace cmcrt {

class CostModel {
 public:
  /// For CRT primes of about this many bits.
  CostModel(double prime_bits, Invariant invariant);

  // These are for one prime.

  /// A search for a curve that takes this many products.
  [[nodiscard]] double search(double products) const { return products * 4 * speed_.half; }
  /// The same with its overhead, the climb of the volcanoes and the root of Psi.
  [[nodiscard]] double curve_search(double products, uint32_t v) const;
  [[nodiscard]] double grid_point(uint32_t ell1, uint32_t ell2) const;
  /// The axes and the grid.
  [[nodiscard]] PhaseSeconds enumeration(std::span<const Generator> generators,
                                         const Tile& tile) const;
  /// Orbit products and the CRT sums.
  [[nodiscard]] PhaseSeconds reduction(std::span<const uint32_t> tower, size_t split, Stage stage,
                                       size_t q_bits) const;

  // These are for a whole job.

  /// The modular polynomials and the layout.
  [[nodiscard]] double preparation(std::span<const Generator> generators) const;
  /// Recovering the decompositions; for curves also the roots of the tower and of Psi, and proving
  /// the twist.
  [[nodiscard]] double descent(std::span<const uint32_t> tower, size_t split,
                               const Problem& problem) const;

 private:
  /// In seconds.
  static frozen::ProductTime speed(double prime_bits, unsigned terms);
  static double root(double degree, const Integer& q);

  /// Phi_ell, or Psi for ell = 0.
  [[nodiscard]] double relation(uint32_t ell) const;
  [[nodiscard]] double evaluation(uint32_t ell) const;
  [[nodiscard]] double frobenius(double degree) const;
  [[nodiscard]] double walk(uint32_t ell, double steps) const;
  [[nodiscard]] double from_roots(double n) const;

  double bits_;
  Invariant invariant_;
  frozen::ProductTime speed_;
  double lift_;  ///< From j to the invariant.
  /// The search for a tower asks about the same few degrees again and again.
  mutable std::map<std::pair<uint32_t, Integer>, double> roots_;
};

/// lg of a typical CRT prime.
double typical_prime_bits(int64_t D);

}  // namespace cmcrt
