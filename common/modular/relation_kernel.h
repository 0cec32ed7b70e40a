// Modular polynomials modulo transform primes, a vector of primes at a time. This is also the
// prelude of the lane templates; see common/lanes/prelude.h.
#pragma once

#include "common/lanes/prelude.h"
#include "common/modular/invariant.h"
#include "common/modular/series_heads.h"

namespace cmcrt {

/// Entry [i][k] is the coefficient of X^i Y^k.
using BivariateResidues = std::vector<std::vector<uint64_t>>;

struct RelationKernel {
  unsigned bits, lanes;  ///< Of the primes that it takes.
  /// Phi_ell, or Psi of a T_N for ell = 0, modulo each prime. Throws Cancelled.
  std::vector<BivariateResidues> (*run)(const TransformPrime*, Invariant, uint32_t ell,
                                        const std::stop_token&);

  template <Backend kBackend>
  static RelationKernel compiled_for();
};

}  // namespace cmcrt
