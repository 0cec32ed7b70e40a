// Splits the order of a finite field into its characteristic and degree.
#pragma once

#include "common/arith/integer.h"

namespace cmcrt {

struct Power {
  Integer base;
  unsigned exponent = 1;
};

/// q = base^exponent with the least base; this does not test that base is prime. Requires q >= 2.
Power as_power(const Integer& q);

}  // namespace cmcrt
