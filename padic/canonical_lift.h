// The canonical lift of an ordinary j-invariant: the one j in Z_p above it whose curve keeps all
// its endomorphisms (Broker, "A p-adic algorithm to compute the Hilbert class polynomial").
#pragma once

#include <cstdint>
#include <stop_token>
#include <vector>

#include "common/arith/integer.h"

namespace cmcrt {

inline constexpr unsigned kMaxLiftPrimeBits = 54;     ///< So that 4p is within the limit on |D|.
inline constexpr uint64_t kMaxLiftBits = 1ULL << 22;  ///< The limit on lg p^digits.

/// The lift modulo p^digits, in [0, p^digits). Requires a prime 3 < p < 2^54, j < p and
/// digits >= 1. Throws InputError if j is supersingular, and Cancelled.
Integer canonical_lift(uint64_t j, uint64_t p, uint64_t digits, const std::stop_token& stop = {});

/// The first digits of x in base p, each between -p/2 and p/2. Requires an odd p < 2^63.
std::vector<int64_t> balanced_digits(const Integer& x, uint64_t p, uint64_t digits);

}  // namespace cmcrt
