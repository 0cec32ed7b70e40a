// What an explicit subfield costs its coordinator, on the reference core.
#pragma once

#include "common/work/plan.h"

namespace cmcrt {

/// Seconds from the probe to the multiplier and the chosen orbits, for a modulus of that many bits.
double subfield_seconds(const Plan& plan, size_t q_bits);
/// Seconds for the pairs of one prime.
double pairs_seconds(const Plan& plan);
/// All that is held meanwhile, but for the pairs.
uint64_t subfield_bytes(const Plan& plan);

/// By how many bits the multiplier is likely to stay above its target, at most.
double multiplier_excess(const AbelianGroup& orbits, size_t basis_bits);

}  // namespace cmcrt
