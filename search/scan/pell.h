// The equation X^2 - Delta v^2 = N, exactly.
#pragma once

#include <vector>

#include "common/arith/integer.h"

namespace cmcrt {

/// The X >= 0 below 2^bits that solve it with some v > 0, in any order, and perhaps repeated. They
/// need not be prime to v. Requires 5 <= Delta < 2^63, and 0 < |N| < 2^24.
std::vector<Integer> pell_solutions(int64_t Delta, int64_t N, unsigned bits);

}  // namespace cmcrt
