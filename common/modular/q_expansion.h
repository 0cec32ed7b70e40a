// The Fourier coefficients of the invariants.
#pragma once

#include <vector>

#include "common/arith/integer.h"
#include "common/modular/invariant.h"

namespace cmcrt {

/// The first `count` coefficients of x T, where T = 1/x + ... is the invariant, and x is
/// q = exp(2 pi i tau), or q^(1/48) for Weber's f.
std::vector<Integer> q_expansion(Invariant invariant, size_t count);

}  // namespace cmcrt
