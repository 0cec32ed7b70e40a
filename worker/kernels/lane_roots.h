// Root finding with a polynomial in each lane: X^p modulo it, and Euclid's algorithm without
// inversions. A Ring is a Field, or a Packed one.
#pragma once

#include "common/lanes/field.h"

namespace cmcrt {

/// Replaces a, of degree n >= 2, by a multiple of its remainder modulo b, of degree n - 1. If a
/// leading coefficient is 0 the result still lies in the ideal of a and b.
template <class Ring, class Vec = typename Ring::Vec>
CMCRT_INLINE void euclid_step(const Ring& ring, Vec* a, const Vec* b, size_t n) {
  const Vec minus_lead = ring.neg(b[n - 1]);
  const Vec scale = ring.mul(minus_lead, minus_lead);
  const Vec linear = ring.mul(minus_lead, a[n]);
  auto sum = ring.product(a[n], b[n - 2]);
  ring.mac(sum, minus_lead, a[n - 1]);
  const Vec constant = ring.reduce(sum);
  for (size_t i = n - 1; i-- > 0;) {
    sum = ring.product(scale, a[i]);
    if (i > 0) ring.mac(sum, linear, b[i - 1]);
    ring.mac(sum, constant, b[i]);
    a[i] = ring.reduce(sum);
  }
}

/// The common root of a and b, of degrees n and n - 1, as numerator and denominator. Where the
/// degrees do not fall one at a time to a linear gcd, the denominator may be 0. Overwrites both.
template <class Ring, class Vec = typename Ring::Vec>
CMCRT_INLINE std::array<Vec, 2> common_root(const Ring& ring, Vec* a, Vec* b, size_t n) {
  for (; n > 2; --n) {
    euclid_step(ring, a, b, n);
    std::swap(a, b);
  }
  return {ring.neg(b[0]), b[1]};
}

template <class Ring>
class Frobenius {
 public:
  using Vec = typename Ring::Vec;

  /// Writes the d coefficients of X^p - X modulo f, which is monic of degree d >= 2. Needs d terms.
  template <class F>
  void run(const Ring& shared, const LaneExponent<F>& p, const Vec* f, size_t d, Vec* power) {
    const Ring ring = shared;
    tabulate(ring, f, d);
    // The leading bits of p give a monomial of degree below d.
    unsigned bit = p.length - std::min<unsigned>(p.length, std::bit_width(d) - 1);
    for (size_t k = 0; k < d; ++k) {
      unsigned lanes = k >> (p.length - bit) == 0 ? F::kAllLanes : 0;
      for (unsigned i = bit; i < p.length; ++i)
        lanes &= (k >> (i - bit) & 1) != 0 ? p.lanes[i] : ~p.lanes[i];
      power[k] = ring.select(lanes, ring.one(), Vec{});
    }
    while (bit-- > 0) {
      square_and_shift(ring, power, d, p.lanes[bit]);
      size_t k = 0;
      for (; k + kBlock <= d; k += kBlock) fold<kBlock>(ring, power, d, k);
      for (; k < d; ++k) fold<1>(ring, power, d, k);
    }
    power[1] = ring.sub(power[1], ring.one());
  }

 private:
  /// Enough sums at once to hide the multiplier's latency.
  static constexpr size_t kBlock = requires { Ring::kParts; }
  ? 2 : 4;

  void tabulate(const Ring& ring, const Vec* f, size_t d) {
    table_.resize(d * d);
    square_.resize(2 * d);
    doubled_.resize(d);
    for (size_t k = 0; k < d; ++k) table_[k] = ring.neg(f[k]);
    for (Vec* row = table_.data() + d; row != table_.data() + d * d; row += d) {
      row[0] = ring.mul(row[-1], table_[0]);
      for (size_t k = 1; k < d; ++k)
        row[k] = ring.add(ring.mul(row[-1], table_[k]), *(row - d + k - 1));
    }
  }

  /// square_ = a^2, times X in the given lanes.
  CMCRT_INLINE void square_and_shift(const Ring& ring, const Vec* a, size_t d, unsigned lanes) {
    Vec* doubled = doubled_.data();
    Vec* square = square_.data();
    for (size_t i = 1; i < d; ++i) doubled[i] = ring.plus(a[i], a[i]);
    Vec previous = ring.zero();
    for (size_t k = 0; k + 1 < 2 * d; ++k) {
      auto sum = ring.product(a[k / 2], k % 2 == 0 ? a[k / 2] : doubled[k / 2 + 1]);
      for (size_t j = (k + 1) / 2 + 1; j <= std::min(k, d - 1); ++j)
        ring.mac(sum, a[k - j], doubled[j]);
      const Vec coefficient = ring.reduce(sum);
      square[k] = ring.select(lanes, previous, coefficient);
      previous = coefficient;
    }
    square[2 * d - 1] = ring.select(lanes, previous, Vec{});
  }

  /// kCount coefficients of square_ modulo f, from the k-th.
  template <size_t kCount>
  CMCRT_INLINE void fold(const Ring& ring, Vec* result, size_t d, size_t k) const {
    const Vec* square = square_.data();
    const Vec* row = table_.data() + k;
    std::array<typename Ring::Sum, kCount> sums;
    CMCRT_UNROLL
    for (size_t c = 0; c < kCount; ++c) sums[c] = ring.product(square[d], row[c]);
    for (size_t i = 1; i < d; ++i) {
      row += d;
      CMCRT_UNROLL
      for (size_t c = 0; c < kCount; ++c) ring.mac(sums[c], square[d + i], row[c]);
    }
    CMCRT_UNROLL
    for (size_t c = 0; c < kCount; ++c)
      result[k + c] = ring.add(square[k + c], ring.reduce(sums[c]));
  }

  std::vector<Vec> table_;  ///< Row i is X^(d + i) modulo f.
  std::vector<Vec> square_, doubled_;
};

/// The polynomial of one lane.
template <class F>
WordPolynomial lane_polynomial(const F& field, std::span<const typename F::Vec> f, unsigned lane) {
  WordPolynomial result(f.size());
  for (size_t i = 0; i < f.size(); ++i) result[i] = field.store(f[i])[lane];
  return result;
}

/// `root`, with the one root that f and g share in each of these lanes, by plain arithmetic. A lane
/// that has none or several is added to `failed`. An empty g is 0.
template <class F, class Vec = typename F::Vec>
Vec with_plain_roots(const F& field, const std::vector<Vec>& f, const std::vector<Vec>& g,
                     unsigned lanes, const Vec& root, unsigned& failed) {
  typename F::Integers integers = field.store(root);
  for (; lanes != 0; lanes &= lanes - 1) {
    const unsigned lane = std::countr_zero(lanes);
    const auto found = common_roots(lane_polynomial<F>(field, f, lane),
                                    lane_polynomial<F>(field, g, lane), field.primes()[lane]);
    if (found.size() == 1) {
      integers[lane] = found[0];
    } else {
      failed |= 1U << lane;
    }
  }
  return field.load(integers);
}

/// The distinct roots of the monic f in each of the first `count` lanes, increasing.
template <class F>
std::vector<std::vector<uint64_t>> lane_roots(const F& field, std::vector<typename F::Vec> f,
                                              size_t count, Frobenius<F>& frobenius) {
  std::vector<typename F::Vec> g;
  if (f.size() > 3) {
    g.resize(f.size() - 1);
    frobenius.run(field, LaneExponent<F>(field, 0), f.data(), g.size(), g.data());
    // The lanes keep step until a degree falls by more than one, as it does at the gcd.
    while (g.size() >= 2 && field.zeros(g.back()) == 0) {
      euclid_step(field, f.data(), g.data(), g.size());
      f.resize(g.size() - 1);
      f.swap(g);
    }
  }
  std::vector<std::vector<uint64_t>> result(count);
  for (unsigned lane = 0; lane < count; ++lane) {
    result[lane] = common_roots(lane_polynomial<F>(field, f, lane),
                                lane_polynomial<F>(field, g, lane), field.primes()[lane]);
  }
  return result;
}

}  // namespace cmcrt
