// Logarithms and powers from the four basic operations. A plan must not depend on the machine, and
// the last bit of the C library's functions does.
#pragma once

#include <cmath>
#include <numbers>

#include "common/error.h"

namespace cmcrt {

/// log2(x) to within 10^-9. Requires x > 0.
inline double lg(double x) {
  CMCRT_REQUIRE(x > 0);
  int exponent = 0;
  const double m = std::frexp(x, &exponent) * std::numbers::sqrt2;  // Within sqrt 2 of 1.
  const double z = (m - 1) / (m + 1);
  const double zz = z * z;
  const double atanh =
      z * (1 + zz * (1.0 / 3 + zz * (0.2 + zz * (1.0 / 7 + zz * (1.0 / 9 + zz / 11)))));
  return exponent - 0.5 + 2 * std::numbers::log2e * atanh;
}

/// 2^x to 9 digits. Requires x < 1000.
inline double two_to(double x) {
  CMCRT_REQUIRE(x < 1000);
  if (x < -1000) return 0;
  const double whole = std::floor(x + 0.5);
  const double y = (x - whole) * std::numbers::ln2;
  double sum = 1;
  for (int k = 9; k > 0; --k) sum = 1 + sum * y / k;
  return std::ldexp(sum, static_cast<int>(whole));
}

/// lg(2^a + 2^b).
inline double lg_sum(double a, double b) {
  const double gap = std::abs(a - b);
  return std::fmax(a, b) + (gap > 40 ? 0 : lg(1 + two_to(-gap)));
}

}  // namespace cmcrt
