// The Fourier coefficients of the invariants.
#pragma once

#include "common/modular/invariant.h"
#include "common/modular/series_ring.h"

namespace cmcrt {

/// The first `count` coefficients of x T, where T = 1/x + ... is the invariant, and x is
/// q = exp(2 pi i tau), or q^(1/48) for Weber's f. Requires 1 <= count <= 2^18.
Series q_expansion(const SeriesRing& ring, Invariant invariant, size_t count);

}  // namespace cmcrt
