// Modular polynomials over Z, computed from q-expansions. The back end changes only the speed.
#pragma once

#include <cstdint>
#include <memory>
#include <stop_token>
#include <vector>

#include "common/arith/integer.h"
#include "common/lanes/backend.h"
#include "common/modular/invariant.h"

namespace cmcrt {

/// Entry [i][k] is the coefficient of X^i Y^k. All rows have one length.
using Bivariate = std::vector<std::vector<Integer>>;

/// Phi_ell(X, Y), which vanishes at (T(ell tau), T(tau)): symmetric, and monic of
/// modular_degree. Requires has_modular_polynomial. Recent results are shared. Throws
/// Cancelled.
std::shared_ptr<const Bivariate> modular_polynomial(Invariant invariant, uint32_t ell,
                                                    const std::stop_token& stop = {},
                                                    Backend backend = best_backend());

/// Psi(X, Y), which vanishes at (T(tau), j(tau)), monic in X. For T_N its roots in Y are the
/// j(d tau) for d | N.
std::shared_ptr<const Bivariate> j_relation(Invariant invariant, Backend backend = best_backend());

/// Phi_ell, or Psi for ell = 0, computed afresh.
Bivariate compute_relation(Invariant invariant, uint32_t ell, Backend backend,
                           const std::stop_token& stop = {});

}  // namespace cmcrt
