// Proves or refutes the claimed number of points of a curve, without counting them when q is large.
#pragma once

#include <stop_token>

#include "curves/equation.h"

namespace cmcrt {

/// Proving a larger number prime takes more than a second or so.
inline constexpr size_t kMostProvedPrimeBits = 800;

/// Whether n, which passes the Baillie-PSW test, is small enough to be proved prime, and is prime.
bool is_proved_prime(const Integer& n);

/// Requires a non-singular curve in characteristic above 3. The trace is the claim, and may be any
/// integer. The hints may share factors with the orders. Throws Cancelled.
Finding examine_order(const FiniteField& F, const Equation& E, const Integer& trace,
                      const std::vector<Integer>& hints, const std::stop_token& stop = {});

}  // namespace cmcrt
