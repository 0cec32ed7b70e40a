// The Fourier coefficients of the invariants, with one prime in each lane.
#pragma once

#include "common/modular/series_ring.h"

namespace cmcrt {

/// c[n], the coefficient of q^n in T_N, for 1 <= n <= last, from Borcherds' duplication formulas
/// ("Monstrous moonshine and monstrous Lie superalgebras"). They involve the series d of the
/// square of the Monster element, which is T_(N/2) for even N, and T_N itself otherwise.
template <class Ring, class Series = typename Ring::Series>
Series replicable_series(const Ring& ring, uint32_t N, size_t last) {
  Series c(std::max<size_t>(last, 5) + 1);
  Series alternating(c.size());  // (-1)^n c[n]
  const auto& head = std::ranges::find(kSeriesHeads, N, &SeriesHead::level)->coefficients;
  const Series of_half_level = N % 2 == 0 ? replicable_series(ring, N / 2, last / 2 + 1) : Series();
  const Series& d = N % 2 == 0 ? of_half_level : c;
  const auto half = ring.reciprocal(2);
  const auto pairs = [&](size_t i) { return ring.mul(ring.sub(ring.mul(c[i], c[i]), d[i]), half); };
  for (size_t n = 1; n < c.size(); ++n) {
    const size_t m = n / 2;
    const auto include = [&](const auto& term) { c[n] = ring.add(c[n], term); };
    if (n <= head.size()) {
      include(ring.constant(head[n - 1]));
    } else if (n % 2 == 0) {
      include(ring.add(c[m + 1], ring.convolve(c, c, 1, (m - 1) / 2, m)));
      if (m % 2 == 0) include(pairs(m / 2));
    } else {
      include(ring.sub(c[m + 3], ring.mul(c[2], c[m])));
      include(ring.convolve(c, c, 1, (m + 1) / 2, m + 2));
      include(ring.convolve(d, c, 1, (m - 1) / 2, n - 1, 4));
      include(ring.convolve(alternating, c, 1, m - 1, n - 1));
      include(m % 2 == 0 ? ring.add(ring.add(pairs(m), d[m]), pairs(m / 2 + 1))
                         : ring.neg(pairs(m)));
    }
    alternating[n] = n % 2 == 0 ? c[n] : ring.neg(c[n]);
  }
  return c;
}

/// The first `count` coefficients of x T, where T = 1/x + ... is the invariant, and x is
/// q = exp(2 pi i tau), or q^(1/48) for Weber's f.
template <class Ring, class Series = typename Ring::Series>
Series q_expansion(const Ring& ring, Invariant invariant, size_t count) {
  Series series(count);
  series[0] = ring.one();
  if (invariant.is_weber()) {  // The product of 1 + x^(24 k) over odd k.
    for (size_t shift = 24; shift < count; shift += 48) {
      for (size_t i = (count - 1) / 24 * 24; i >= shift; i -= 24) {
        series[i] = ring.add(series[i], series[i - shift]);
      }
    }
    return series;
  }
  Series c = replicable_series(ring, invariant.level, count);
  if (invariant == kJ) c[0] = ring.constant(744);
  for (size_t i = 1; i < count; ++i) series[i] = c[i - 1];
  return series;
}

}  // namespace cmcrt
