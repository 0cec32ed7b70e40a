// The checks that a worker's result passes before it is judged.
#pragma once

#include "service/server/lease.h"

namespace cmcrt {

/// The result with its fingerprints, and without the values of folded primes. Throws InputError
/// unless it has the shape and the ranges that the lease asks for, its fold agrees with its
/// checksums, and each of its hits has a row.
Delivery checked_delivery(const Lease& lease, Result result);

}  // namespace cmcrt
