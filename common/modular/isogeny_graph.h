// The graph of ell-isogenies between j-invariants in any F_q, each given by its code, and the
// levels of its volcanoes (Kohel; Fouquet and Morain).
#pragma once

#include <optional>
#include <stop_token>
#include <vector>

#include "common/arith/finite_field.h"
#include "common/modular/modular_polynomial.h"

namespace cmcrt {

/// A relation R(X, Y) over Z, taken into a field that must outlive it.
class FieldRelation {
 public:
  FieldRelation(const FiniteField& F, const Bivariate& R);
  /// R(x, Y).
  [[nodiscard]] FiniteField::Polynomial at(const FieldElement& x) const;

 private:
  std::vector<FiniteField::Polynomial> rows_;
};

/// Whether the code j is that of 0 or 1728.
inline bool has_extra_automorphisms(const Integer& j, const FiniteField& F) {
  return j == 0 || j == residue(Integer(1728), F.characteristic());
}

/// Every member may throw Cancelled.
class IsogenyGraph {
 public:
  /// Requires a prime ell other than the characteristic p > 3. F must outlive the graph.
  IsogenyGraph(uint32_t ell, const FiniteField& F, std::stop_token stop = {});

  /// The distinct neighbours of j, increasing.
  [[nodiscard]] std::vector<Integer> neighbours(const Integer& j) const;
  /// The same, without one edge back to the neighbour `previous`.
  [[nodiscard]] std::vector<Integer> onward(const Integer& j, const Integer& previous) const;

  // These two require an ordinary j, whose volcano has this depth > 0. Its floor is then the level
  // where a curve has only one neighbour.

  /// How many levels j lies above the floor.
  [[nodiscard]] unsigned height(const Integer& j, unsigned depth) const {
    return height(j, neighbours(j), depth);
  }
  /// Moves j to the height `target` <= depth, and returns the height that it had. nullopt if the
  /// volcano is not as described.
  std::optional<unsigned> move_to_height(Integer& j, unsigned target, unsigned depth) const;

 private:
  [[nodiscard]] std::vector<Integer> roots(const FiniteField::Polynomial& f) const;
  [[nodiscard]] unsigned height(const Integer& j, const std::vector<Integer>& around,
                                unsigned depth) const;
  [[nodiscard]] unsigned steps_to_floor(Integer previous, Integer j, unsigned most) const;

  const FiniteField& F_;
  std::stop_token stop_;
  FieldRelation Phi_;
};

}  // namespace cmcrt
