// Checks what is claimed of a curve over a finite field: its order, its CM field and its ring.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <stop_token>
#include <vector>

#include "cmcrt/specs.h"
#include "common/arith/integer.h"

namespace cmcrt {

/// H_D modulo the prime p, from the constant term up.
using ReducedClassPolynomial = std::function<std::vector<Integer>(int64_t D, const Integer& p)>;

/// Throws InputError unless the claim is of an elliptic curve over a finite field, with its own j,
/// within the limits. D may pass 10^17 by squares of the primes up to 31. Throws Cancelled.
Verification examine_claim(const CurveClaim& claim, const ReducedClassPolynomial& H,
                           const std::stop_token& stop);

}  // namespace cmcrt
