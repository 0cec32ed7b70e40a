// Moves a curve to the right level of each isogeny volcano (Kohel; Fouquet and Morain).
#pragma once

#include <cstdint>
#include <optional>

#include "common/work/task.h"

namespace cmcrt {

/// From the j-invariant of a curve of trace t or -t modulo p, an isogenous one whose endomorphism
/// ring agrees with the order of discriminant D at the primes of v, and at those of kVolcanoPrimes
/// up to `largest`. At a larger prime of the conductor nearly every curve agrees already. nullopt
/// if the way leads to j = 0 or 1728. Requires a valid prime.
std::optional<uint64_t> settle_in_volcanoes(uint64_t j, int64_t D, const CrtPrime& prime,
                                            uint32_t largest);

}  // namespace cmcrt
