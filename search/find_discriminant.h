// The discriminant that goes with a field and a trace.
#pragma once

#include <cstdint>

#include "common/arith/integer.h"

namespace cmcrt {

/// The fundamental D with t^2 - 4q = v^2 D. Requires t^2 < 4q. Spends a fixed effort, under a
/// second, on factoring, and throws InputError if that leaves no D within kMaxDiscriminant.
int64_t find_discriminant(const Integer& q, const Integer& t);

}  // namespace cmcrt
