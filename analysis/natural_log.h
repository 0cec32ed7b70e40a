// The logarithm of an integer too large for a double.
#pragma once

#include <cmath>
#include <numbers>

#include "common/arith/integer.h"

namespace cmcrt {

/// Requires x > 0.
inline double natural_log(const Integer& x) {
  CMCRT_REQUIRE(x > 0);
  long exponent = 0;
  const double mantissa = mpz_get_d_2exp(&exponent, x.get_mpz_t());
  return std::log(mantissa) + static_cast<double>(exponent) * std::numbers::ln2;
}

}  // namespace cmcrt
