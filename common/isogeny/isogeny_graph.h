// The graph of ell-isogenies between j-invariants in F_q, for a prime q of any size.
#pragma once

#include <cstdint>
#include <optional>
#include <stop_token>
#include <vector>

#include "common/modular/modular_polynomial.h"

namespace cmcrt {

/// F(x, Y) mod m, from the constant term up.
std::vector<Integer> specialize(const Bivariate& F, const Integer& x, const Integer& m);

/// Whether j, in [0, q), is 0 or 1728.
inline bool has_extra_automorphisms(const Integer& j, const Integer& q) {
  return j == 0 || j == residue(Integer(1728), q);
}

/// Every member may throw Cancelled.
class IsogenyGraph {
 public:
  /// Requires distinct primes ell and q > 3.
  IsogenyGraph(uint32_t ell, Integer q, std::stop_token stop);

  /// The distinct neighbours of j, increasing.
  [[nodiscard]] std::vector<Integer> neighbours(const Integer& j) const;

  /// The same, without one edge back to the neighbour `previous`.
  [[nodiscard]] std::vector<Integer> onward(const Integer& j, const Integer& previous) const;

 private:
  Integer q_;
  std::stop_token stop_;
  Bivariate Phi_;
};

}  // namespace cmcrt
