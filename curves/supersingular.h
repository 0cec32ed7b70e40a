// Supersingular curves over a prime field, from roots of class polynomials.
#pragma once

#include <stop_token>

#include "common/arith/integer.h"

namespace cmcrt {

/// Broeker's choice of a D whose class polynomial has a supersingular root modulo the prime q > 3.
int64_t supersingular_discriminant(const Integer& q);

/// The curve of the least root of H, which is H_D modulo q. Requires that q does not split in the
/// field of D. Throws Cancelled, and InputError if there is no root.
Curve supersingular_curve(int64_t D, const Integer& q, const std::vector<Integer>& H,
                          const std::stop_token& stop);

/// Ends the note on a supersingular curve that an isogeny has moved, and so withdraws the claim
/// that its j is a root of H_D. `cmcrt verify` looks for it.
inline constexpr const char* kMayLackOrderOfD = "need not contain the order of D";

}  // namespace cmcrt
