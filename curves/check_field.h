// Which q are the sizes of fields that the program works in.
#pragma once

#include "common/arith/integer.h"

namespace cmcrt {

/// The characteristic p of q = p^e. Requires q >= 2. Throws InputError unless p is a probable prime
/// above 3 and e is within its limit.
Integer check_field(const Integer& q);

}  // namespace cmcrt
