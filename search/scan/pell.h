// The equation X^2 - Delta v^2 = N, exactly.
#pragma once

#include <vector>

#include "common/arith/integer.h"

namespace cmcrt {
/// floor(sqrt(n)), for n < 2^63.
uint64_t floor_root(uint64_t n);

/// The X >= 0 below 2^bits that solve it with some v > 0, in any order, and perhaps repeated. They
/// need not be prime to v. Requires 5 <= Delta < 2^63, and 0 < |N| < 2^24.
std::vector<Integer> pell_solutions(int64_t Delta, int64_t N, unsigned bits);

}  // namespace cmcrt
