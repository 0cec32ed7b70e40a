// Chooses the isogenies that lift a plan's values: the cheapest that reach every class, and the
// cheapest closed path.
#pragma once

#include "common/work/plan.h"
#include "coordinator/choice/galois_group.h"

namespace cmcrt {

/// For about that many passes over the group. The power is left at 1, and there are no generators
/// if nothing can lift the plan.
Lift choose_lift(const GaloisGroup& galois, Plan plan, double passes);

/// The greatest power that the plan's lift allows for primes of this many bits.
uint32_t most_power(const Plan& plan, unsigned prime_bits);

}  // namespace cmcrt
