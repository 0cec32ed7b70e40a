// The prices that serial_model.h and root_model.h both count in.
#pragma once

#include <algorithm>
#include <cmath>

#include "common/arith/integer.h"
#include "coordinator/planner/cores.h"

namespace cmcrt {

/// Work modulo transform primes.
struct LazyLanes {
  explicit LazyLanes(Backend backend)
      : lanes(lane_count(backend)),
        bits(backend == Backend::kPortable ? 56 : 46),
        half(1e-9 * (lanes == 1 ? core_of(backend).portable : core_of(backend).vector)[0].half) {}

  [[nodiscard]] double in_vectors(double primes) const { return std::ceil(primes / lanes) * lanes; }

  double lanes;
  unsigned bits;
  double half;  ///< Seconds.
};

/// One product modulo q, by GMP.
inline double big_product_seconds(const Integer& q) {
  constexpr double kCall = 20e-9, kWordProduct = 1.1e-9;
  const double words = static_cast<double>(bit_length(q)) / 64;
  return kCall + kWordProduct * words * std::min(words, 5.5 * std::sqrt(words));
}

}  // namespace cmcrt
