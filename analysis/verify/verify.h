// Checks what is claimed of a curve over a finite field: its order, its CM field and its ring.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <stop_token>
#include <vector>

#include "cmcrt/specs.h"
#include "common/arith/integer.h"
#include "common/classgroup/orders.h"

namespace cmcrt {

/// What was given cannot be true of any curve. In a file, that is a false claim.
class NoSuchCurve : public InputError {
 public:
  using InputError::InputError;
};

/// D as v^2 D_K. Throws InputError.
QuadraticOrder split_claimed_discriminant(const Integer& D);

/// H_D modulo the prime p, from the constant term up.
using ReducedClassPolynomial = std::function<std::vector<Integer>(int64_t D, const Integer& p)>;

/// Throws InputError unless the claim is of an elliptic curve over a finite field, with its own j,
/// within the limits. D may pass 10^17 by squares of the primes up to 31. The hints may share
/// factors with the orders. Throws Cancelled.
Verification examine_claim(const CurveClaim& claim, const ReducedClassPolynomial& H,
                           const std::stop_token& stop, const std::vector<Integer>& hints = {});

}  // namespace cmcrt
