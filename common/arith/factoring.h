// Factors an integer as far as a stated effort goes. The effort is a count of operations, never a
// time, so the outcome does not depend on the machine.
#pragma once

#include <span>
#include <stop_token>

#include "common/arith/integer.h"

namespace cmcrt {

inline constexpr unsigned kMostEffort = 4;

/// Effort 1 is trial division, primality tests, and all of a cofactor below 2^64. Efforts 2 to 4
/// add elliptic curves for factors of about 32, 48 and 64 bits in a cofactor of up to 4,096 bits.
/// What the hints share with n is split off first. Requires n >= 1 and effort >= 1. Throws
/// Cancelled.
Factors factor_with_effort(const Integer& n, unsigned effort, std::span<const Integer> hints = {},
                           const std::stop_token& stop = {});

}  // namespace cmcrt
