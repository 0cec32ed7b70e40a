// The Fourier coefficients of the invariants, with one prime in each lane.
#pragma once

#include "common/modular/series_ring.h"

namespace cmcrt {

/// Up to this length the plain sums of replicable_series are faster; set by BM_ModularPolynomial.
inline constexpr size_t kLeastSeriesBlock = 512;

/// For a block of n from `first` to `end`: what the coefficients before the block give to the sums
/// of replicable_series, by transforms.
template <class Ring, class Series = typename Ring::Series>
struct EarlierTerms {
  size_t first = 0, end = 0;
  Series square;  ///< Of c, far enough for the block.
  Series odd;     ///< Entry m is for n = 2m + 1.

  void find(Ring& ring, const Series& c, const Series& d, size_t n) {
    first = n;
    end = std::min(c.size(), n + std::min(n / 2, 20 * static_cast<size_t>(std::sqrt(n))));
    const size_t length = end / 2 + 3;
    const Series low(c.begin(), c.begin() + length);
    square = ring.product(low, low, length);
    // With c(x) = e(x^2) + x o(x^2), the terms are those of (e^2 - y o^2) / 2 + d(y^2) e at y^m.
    Series e(length), o(length), others(length);
    const auto half = ring.reciprocal(2);
    for (size_t i = 1; i < first; ++i) (i % 2 == 0 ? e : o)[i / 2] = c[i];
    for (size_t i = 1; i < length; ++i) {
      others[i] = ring.mul(e[i], half);
      if (i % 2 == 0) others[i] = ring.add(others[i], d[i / 2]);
    }
    odd = ring.product(e, others, length);
    o = ring.product(o, o, length);
    for (size_t i = 1; i < length; ++i) odd[i] = ring.sub(odd[i], ring.mul(o[i - 1], half));
    // The middle term of the square is not in the sum.
    for (size_t m = first / 2; m < length; ++m) {
      const auto middle = ring.mul(ring.mul(c[m], c[m]), half);
      odd[m] = m % 2 == 0 ? ring.sub(odd[m], middle) : ring.add(odd[m], middle);
    }
  }
};

/// c[n], the coefficient of q^n in T_N, for 1 <= n <= last, from Borcherds' duplication formulas
/// ("Monstrous moonshine and monstrous Lie superalgebras"). They involve the series d of the
/// square of the Monster element, which is T_(N/2) for even N, and T_N itself otherwise.
template <class Ring, class Series = typename Ring::Series>
Series replicable_series(Ring& ring, uint32_t N, size_t last) {
  Series c(std::max<size_t>(last, 5) + 1);
  Series alternating(c.size());  // (-1)^n c[n]
  const auto& head = std::ranges::find(kSeriesHeads, N, &SeriesHead::level)->coefficients;
  const Series of_half_level = N % 2 == 0 ? replicable_series(ring, N / 2, last / 2 + 1) : Series();
  const Series& d = N % 2 == 0 ? of_half_level : c;
  const auto half = ring.reciprocal(2);
  const auto pairs = [&](size_t i) { return ring.mul(ring.sub(ring.mul(c[i], c[i]), d[i]), half); };
  EarlierTerms<Ring> earlier;
  for (size_t n = 1; n < c.size(); ++n) {
    if (n >= kLeastSeriesBlock && n >= earlier.end) earlier.find(ring, c, d, n);
    const size_t m = n / 2, known = earlier.first;
    const auto include = [&](const auto& term) { c[n] = ring.add(c[n], term); };
    // The sum of c[i] c[top - i] over 1 <= i < top - i.
    const auto half_square = [&](size_t top) {
      if (known == 0) return ring.convolve(c, c, 1, (top - 1) / 2, top);
      const auto middle = top % 2 == 0 ? ring.mul(c[top / 2], c[top / 2]) : ring.zero();
      return ring.mul(ring.sub(earlier.square[top], middle), half);
    };
    if (n <= head.size()) {
      include(ring.constant(head[n - 1]));
    } else if (n % 2 == 0) {
      include(ring.add(c[m + 1], half_square(m)));
      if (m % 2 == 0) include(pairs(m / 2));
    } else {
      include(ring.sub(c[m + 3], ring.mul(c[2], c[m])));
      include(half_square(m + 2));
      // These two have terms with the latest coefficients.
      const size_t recent = n - 1 - std::min(n - 1, known);
      include(ring.convolve(d, c, 1, std::min((m - 1) / 2, recent / 4), n - 1, 4));
      include(ring.convolve(alternating, c, 1, std::min(m - 1, recent), n - 1));
      if (known > 0) include(earlier.odd[m]);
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
Series q_expansion(Ring& ring, Invariant invariant, size_t count) {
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
