// From a monic polynomial over F_q, the one whose roots are the images of its roots under a map.
// The roots themselves are not found, and may lie in an extension. Both functions divide by
// integers up to the degree, so they require a prime q above it.
#pragma once

#include <stop_token>

#include "coordinator/roots/root_finder.h"

namespace cmcrt {

/// The polynomial with the roots x + shift, which is f(Y - shift).
BigPolynomial shifted_roots(const BigPolynomial& f, uint32_t shift, const Integer& q);

/// The polynomial with the roots map(x), for a map that is shorter than f. It is the characteristic
/// polynomial of the map modulo f. For degree m >= 1 it takes about 2 sqrt(m) products modulo f,
/// and 1.5 m^2 in F_q. Throws Cancelled.
BigPolynomial mapped_roots(const BigPolynomial& f, const BigPolynomial& map, const Integer& q,
                           const std::stop_token& stop);

}  // namespace cmcrt
