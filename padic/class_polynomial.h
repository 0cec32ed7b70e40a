// The Hilbert class polynomial from one canonical lift and its conjugates (Broker, section 7). It
// shares only class groups and Phi_ell with the CRT method, so each checks the other.
#pragma once

#include <cstdint>
#include <stop_token>
#include <vector>

#include "common/arith/integer.h"

namespace cmcrt {

/// Time and memory grow a little faster than |D|, as all of H_D over Z is held at once.
inline constexpr int64_t kMaxPadicDiscriminant = 100'000'000;

struct StartingCurve {
  uint64_t p, j;
  int64_t trace;  ///< Positive.
};

/// The least prime p > 3 with an ordinary curve of CM by D, and one such curve. Requires
/// -10^8 <= D < -4. Throws Cancelled.
StartingCurve starting_curve(int64_t D, const std::stop_token& stop = {});

/// H_D over Z, from the constant term up. Requires a discriminant D < 0. Throws InputError past the
/// limit, and Cancelled.
std::vector<Integer> padic_class_polynomial(int64_t D, const std::stop_token& stop = {});

}  // namespace cmcrt
