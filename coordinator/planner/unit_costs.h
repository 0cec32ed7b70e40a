// The prices that the execution's cost models count in, beside those of common/lanes/backend.h.
// They choose the primes and make the forecasts, and tuning them changes no answer.
#pragma once

#include <algorithm>
#include <cmath>

#include "common/arith/integer.h"
#include "common/lanes/backend.h"

namespace cmcrt {

/// Workers of any kind may take a schedule's primes, so it is priced for this one.
inline constexpr Backend kPricedBackend = Backend::kAvx512;
inline constexpr unsigned kPricedLanes = lane_count(kPricedBackend);
/// How many times longer a prime takes that is too large for its lanes.
inline constexpr double kPortableLoss = 7;

inline constexpr double kSecondsPerNano = 1e-9;
/// Weber's f has a term of Phi_ell, and of its q-series, for one in this many of j's.
inline constexpr double kWeberSparsity = 24;
/// The coefficients of Phi_ell for j have about this many times ell lg ell bits.
inline constexpr double kPhiHeight = 10;
/// The fewest terms that a kernel's sums leave room for.
inline constexpr unsigned kUsualTerms = 16;

/// Work modulo transform primes.
struct LazyLanes {
  explicit LazyLanes(Backend backend)
      : lanes(lane_count(backend)),
        bits(traits_of(backend).transform_bits),
        half(kSecondsPerNano * traits_of(backend).narrow.half) {}

  [[nodiscard]] double in_vectors(double primes) const { return std::ceil(primes / lanes) * lanes; }

  double lanes;
  unsigned bits;
  double half;  ///< Seconds.
};

/// One product modulo q, by GMP.
inline double big_product_seconds(const Integer& q) {
  constexpr double kCall = 20e-9, kWordProduct = 1.1e-9;
  constexpr double kKaratsuba = 5.5;  // Long numbers take this many times words^1.5 products.
  const double words = static_cast<double>(bit_length(q)) / 64;
  return kCall + kWordProduct * words * std::min(words, kKaratsuba * std::sqrt(words));
}

}  // namespace cmcrt
