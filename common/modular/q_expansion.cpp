#include "common/modular/q_expansion.h"

#include <algorithm>

#include "common/modular/series_heads.h"

namespace cmcrt {
namespace {

using Series = std::vector<Integer>;

/// x f = the product of 1 + x^(24 k) over odd k.
Series weber_series(size_t count) {
  Series series(count);
  series[0] = 1;
  for (size_t shift = 24; shift < count; shift += 48) {
    for (size_t i = (count - 1) / 24 * 24; i >= shift; i -= 24) series[i] += series[i - shift];
  }
  return series;
}

/// sum += sign^i a[i] b[top - stride i] over 1 <= i <= last.
void convolve(Integer& sum, const Series& a, const Series& b, size_t last, size_t top,
              size_t stride = 1, bool alternate = false) {
  for (size_t i = 1; i <= last; ++i) {
    const auto operation = alternate && i % 2 == 1 ? mpz_submul : mpz_addmul;
    operation(sum.get_mpz_t(), a[i].get_mpz_t(), b[top - stride * i].get_mpz_t());
  }
}

/// c[n], the coefficient of q^n, for 1 <= n <= last, from Borcherds' duplication formulas
/// ("Monstrous moonshine and monstrous Lie superalgebras", 9.1). They involve the series d of the
/// square of the Monster element, which is T_(N/2) for even N, and T_N itself otherwise.
Series replicable_series(uint32_t N, size_t last) {
  Series c(std::max<size_t>(last, 5) + 1);
  const auto& head = *std::ranges::find(kSeriesHeads, N, &SeriesHead::level);
  std::ranges::copy(head.coefficients, c.begin() + 1);
  const Series half = N % 2 == 0 ? replicable_series(N / 2, last / 2 + 1) : Series();
  const Series& d = N % 2 == 0 ? half : c;
  const auto pairs = [&](size_t i) { return Integer((c[i] * c[i] - d[i]) / 2); };
  for (size_t n = 6; n <= last; ++n) {
    const size_t k = n / 4;
    Integer sum;
    if (n % 2 == 0) {
      sum = c[n / 2 + 1];
      convolve(sum, c, c, (n / 2 - 1) / 2, n / 2);
      if (n % 4 == 0) sum += pairs(k);
    } else {
      const size_t middle = n / 2;  // n = 2 middle + 1
      sum = c[middle + 3] - c[2] * c[middle];
      convolve(sum, c, c, (middle + 1) / 2, middle + 2);
      convolve(sum, d, c, (middle - 1) / 2, n - 1, 4);
      convolve(sum, c, c, middle - 1, n - 1, 1, true);
      if (n % 4 == 1) {
        sum += pairs(middle) + d[middle] + pairs(k + 1);
      } else {
        sum -= pairs(middle);
      }
    }
    c[n] = sum;
  }
  return c;
}

}  // namespace

std::vector<Integer> q_expansion(Invariant invariant, size_t count) {
  if (invariant.is_weber()) return weber_series(count);
  Series series = replicable_series(invariant.level, count);
  series[0] = invariant == kJ ? 744 : 0;
  series.insert(series.begin(), 1);
  series.resize(count);
  return series;
}

}  // namespace cmcrt
