// What one root modulo q costs. The splits of roots/root_finder.h are frozen but act as if random:
// each root falls in the part with probability 1 / d. So the price is a mean over the sizes of the
// parts, and over the tries that split nothing. For a small degree one root may be far from it.
#pragma once

#include "common/arith/integer.h"
#include "common/lanes/backend.h"

namespace cmcrt {

/// The mean seconds on one thread for one root of a polynomial of that degree, which splits modulo
/// the prime q.
double root_seconds(Backend backend, double degree, const Integer& q);

}  // namespace cmcrt
