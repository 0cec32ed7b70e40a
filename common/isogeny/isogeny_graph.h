// The graph of ell-isogenies between j-invariants in any F_q, each given by its code.
#pragma once

#include <cstdint>
#include <optional>
#include <stop_token>
#include <vector>

#include "common/arith/finite_field.h"
#include "common/modular/modular_polynomial.h"

namespace cmcrt {

/// F(x, Y) mod m, from the constant term up.
std::vector<Integer> specialize(const Bivariate& F, const Integer& x, const Integer& m);

/// Whether the code j is that of 0 or 1728.
inline bool has_extra_automorphisms(const Integer& j, const FiniteField& F) {
  return j == 0 || j == residue(Integer(1728), F.characteristic());
}

/// Every member may throw Cancelled.
class IsogenyGraph {
 public:
  /// Requires a prime ell other than the characteristic p > 3. F must outlive the graph.
  IsogenyGraph(uint32_t ell, const FiniteField& F, std::stop_token stop);

  /// The distinct neighbours of j, increasing.
  [[nodiscard]] std::vector<Integer> neighbours(const Integer& j) const;

  /// The same, without one edge back to the neighbour `previous`.
  [[nodiscard]] std::vector<Integer> onward(const Integer& j, const Integer& previous) const;

 private:
  const FiniteField& F_;
  std::stop_token stop_;
  Bivariate Phi_;  ///< Modulo p.
};

}  // namespace cmcrt
