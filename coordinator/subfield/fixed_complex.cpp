#include "coordinator/subfield/fixed_complex.h"

#include <algorithm>

#include "coordinator/choice/repeatable_math.h"

namespace cmcrt {
namespace {

Integer norm(const FixedComplex& z) { return z.re * z.re + z.im * z.im; }

/// The Weierstrass correction f(z_i) / prod (z_i - z_j). The divisor may lack its last `spare`
/// bits.
FixedComplex correction(const std::vector<Integer>& f, const std::vector<FixedComplex>& z, size_t i,
                        size_t bits, size_t spare) {
  FixedComplex value = z[i];
  for (size_t e = f.size() - 1; e-- > 0;) {
    value.re += f[e] << bits;
    if (e > 0) value = times(value, z[i], bits);
  }
  const size_t kept = bits - spare;
  FixedComplex slope = (z[i] - z[(i + 1) % z.size()]) >> spare;
  for (size_t j = 2; j < z.size(); ++j)
    slope = times(slope, (z[i] - z[(i + j) % z.size()]) >> spare, kept);
  const Integer divisor = std::max<Integer>(norm(slope) >> kept, 1);
  value = times(value, {slope.re, -slope.im}, 0);
  return {value.re / divisor, value.im / divisor};
}

}  // namespace

FixedComplex times(const FixedComplex& x, const FixedComplex& y, size_t bits) {
  return FixedComplex{x.re * y.re - x.im * y.im, x.re * y.im + x.im * y.re} >> bits;
}

double lg_size(const FixedComplex& z, size_t bits) {
  long exponent = 0;
  const Integer square = std::max<Integer>(norm(z), 1);
  const double mantissa = mpz_get_d_2exp(&exponent, square.get_mpz_t());
  return (static_cast<double>(exponent) + lg(mantissa)) / 2 - static_cast<double>(bits);
}

// Fujiwara's bound.
size_t root_bits(const std::vector<Integer>& f) {
  size_t bits = 0;
  for (size_t n = f.size() - 1, e = 0; e < n; ++e)
    bits = std::max(bits, (bit_length(f[e]) + n - e - 1) / (n - e));
  return bits + 1;
}

// The iteration of Weierstrass, Durand and Kerner. It runs until it has settled at a low precision,
// and then each step nearly doubles the bits.
std::vector<FixedComplex> complex_roots(const std::vector<Integer>& f, size_t bits,
                                        const std::stop_token& stop) {
  CMCRT_REQUIRE(f.size() >= 3 && f.size() <= 5 && f.back() == 1);
  // The discriminant is at least 1, so no two roots are closer than 2^-guard.
  const size_t size = root_bits(f), guard = 6 * (size + 1) + 16;
  std::vector<size_t> ladder{bits + guard};
  while (ladder.back() > 8 * guard) ladder.push_back(ladder.back() / 2 + 2 * guard);
  size_t known = 8 * guard;

  std::vector<FixedComplex> z{{Integer(1) << (known + size), 0}};
  const FixedComplex turn{102, 230};  // Over 2^8; it is no root of unity.
  while (z.size() + 1 < f.size()) z.push_back(times(z.back(), turn, 8));
  for (size_t steps = 0, largest = SIZE_MAX; largest > guard; ++steps) {
    if (steps > 100 * guard) throw std::logic_error("the roots of a piece were not found");
    largest = 0;
    for (size_t i = 0; i < z.size(); ++i) {
      const FixedComplex step = correction(f, z, i, known, 0);
      largest = std::max(largest, step.length());
      z[i] = z[i] - step;
    }
  }
  for (ladder.pop_back(); !ladder.empty(); ladder.pop_back()) {
    const size_t more = ladder.back() - std::min(known, ladder.back());
    known += more;
    for (FixedComplex& root : z) root = root << more;
    for (size_t i = 0; i < z.size(); ++i) {
      throw_if_stopped(stop);
      z[i] = z[i] - correction(f, z, i, known, more);
    }
  }
  // To the nearest, so that a real root is real.
  const Integer half = Integer(1) << (known - bits - 1);
  for (FixedComplex& root : z) root = (root += {half, half}) >> (known - bits);
  return z;
}

}  // namespace cmcrt
