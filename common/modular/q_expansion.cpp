#include "common/modular/q_expansion.h"

#include <algorithm>

#include "common/modular/series_heads.h"

namespace cmcrt {
namespace {

/// x f = the product of 1 + x^(24 k) over odd k.
Series weber_series(const SeriesRing& ring, size_t count) {
  Series series(count);
  series[0] = 1;
  for (size_t shift = 24; shift < count; shift += 48) {
    for (size_t i = (count - 1) / 24 * 24; i >= shift; i -= 24) {
      series[i] = ring.add(series[i], series[i - shift]);
    }
  }
  return series;
}

/// c[n], the coefficient of q^n, for 1 <= n <= last, from Borcherds' duplication formulas
/// ("Monstrous moonshine and monstrous Lie superalgebras"). They involve the series d of the
/// square of the Monster element, which is T_(N/2) for even N, and T_N itself otherwise.
Series replicable_series(const SeriesRing& ring, uint32_t N, size_t last) {
  Series c(std::max<size_t>(last, 5) + 1);
  Series alternating(c.size());  // (-1)^n c[n]
  const auto& head = *std::ranges::find(kSeriesHeads, N, &SeriesHead::level);
  const Series half = N % 2 == 0 ? replicable_series(ring, N / 2, last / 2 + 1) : Series();
  const Series& d = N % 2 == 0 ? half : c;
  const auto pairs = [&](size_t i) {  // (c[i]^2 - d[i]) / 2
    return ring.mul(ring.sub(ring.mul(c[i], c[i]), d[i]), (ring.prime() + 1) / 2);
  };
  for (size_t n = 1; n < c.size(); ++n) {
    const size_t m = n / 2;
    uint64_t sum = 0;  // Of at most seven reduced terms.
    if (n <= head.coefficients.size()) {
      sum = head.coefficients[n - 1];
    } else if (n % 2 == 0) {
      sum = c[m + 1] + ring.convolve(c, c, 1, (m - 1) / 2, m) + (m % 2 == 0 ? pairs(m / 2) : 0);
    } else {
      sum = ring.sub(c[m + 3], ring.mul(c[2], c[m])) + ring.convolve(c, c, 1, (m + 1) / 2, m + 2) +
            ring.convolve(d, c, 1, (m - 1) / 2, n - 1, 4) +
            ring.convolve(alternating, c, 1, m - 1, n - 1) +
            (m % 2 == 0 ? pairs(m) + d[m] + pairs(m / 2 + 1) : ring.sub(0, pairs(m)));
    }
    c[n] = sum % ring.prime();
    alternating[n] = n % 2 == 0 ? c[n] : ring.sub(0, c[n]);
  }
  return c;
}

}  // namespace

Series q_expansion(const SeriesRing& ring, Invariant invariant, size_t count) {
  if (invariant.is_weber()) return weber_series(ring, count);
  Series series = replicable_series(ring, invariant.level, count);
  series[0] = invariant == kJ ? 744 : 0;
  series.insert(series.begin(), 1);
  series.resize(count);
  return series;
}

}  // namespace cmcrt
