#include "coordinator/subfield/rough_traces.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>
#include <numeric>
#include <utility>

#include "common/arith/word.h"
#include "common/modular/cusp_value.h"
#include "common/modular/weber_trace.h"

namespace cmcrt {
namespace {

/// Each B in (-A, A] with B^2 = D mod 4A. Requires A < 2^30.
std::vector<int64_t> middle_coefficients(int64_t D, int64_t A) {
  std::vector<int64_t> found{D & 1};  // Those for the factors of A so far.
  int64_t done = 1;
  for (const auto& [prime, exponent] : factor(A)) {
    const auto ell = static_cast<int64_t>(prime);
    const bool is_simple = ell > 2 && exponent == 1;
    const auto root = square_root(signed_residue(D, prime), prime);
    for (unsigned e = 0; e < exponent; ++e, done *= ell) {
      for (const int64_t B : std::exchange(found, {})) {
        // B + 2 done i is one of the two roots modulo a new prime. Otherwise ell is small.
        for (int64_t n = 0; root && n < (!is_simple ? ell : *root == 0 ? 1 : 2); ++n) {
          const int64_t gap = (n == 0 ? 1 : -1) * static_cast<int64_t>(*root) - B;
          const auto i = static_cast<int64_t>(
              is_simple ? multiply_mod(signed_residue(gap, prime),
                                       inverse_mod(2 * done % prime, prime), prime)
                        : n);
          const int64_t next = B + 2 * done * i;
          if ((next * next - D) % (4 * done * ell) == 0) found.push_back(next);
        }
      }
    }
  }
  for (int64_t& B : found) B -= B > A ? 2 * A : 0;
  return found;
}

/// A split prime of the level: the ideal (ell, b) that class_sizes.h takes, and its orbit.
struct LevelPrime {
  int64_t ell, b;
  Element orbit;
};

std::vector<LevelPrime> level_primes(const GaloisGroup& galois, const OrbitGroup& orbits) {
  const int64_t D = galois.discriminant();
  std::vector<LevelPrime> primes;
  if (galois.invariant().is_weber()) return primes;
  for (const auto& [prime, exponent] : factor(galois.invariant().level)) {
    const auto ell = static_cast<int64_t>(prime), b = middle_coefficients(D, ell).front();
    primes.push_back({ell, make_form(D, ell, b) == prime_form(D, prime) ? b : -b,
                      orbits.coordinates(galois.prime_element(prime).value())});
  }
  return primes;
}

}  // namespace

double largest_value_bits(int64_t D, Invariant invariant) {
  return std::numbers::pi * std::numbers::log2e * std::sqrt(static_cast<double>(-D)) /
         invariant.level;
}

// Each bit more costs the probe a bit, and spares some values. From 2^13 up, the first term of any
// invariant is good to a quarter.
size_t least_value_bits(int64_t D, Invariant invariant) {
  return static_cast<size_t>(std::clamp(largest_value_bits(D, invariant) / 512, 13.0, 32.0));
}

size_t rough_error_bits(const Plan& plan) {
  return std::bit_width(plan.degree()) + least_value_bits(plan.D, plan.invariant) + 1;
}

std::vector<FixedComplex> rough_traces(const GaloisGroup& galois, const OrbitGroup& orbits,
                                       const std::stop_token& stop) {
  const int64_t D = galois.discriminant(), N = galois.invariant().level;
  const bool is_weber = galois.invariant().is_weber();
  const std::vector<LevelPrime> level = level_primes(galois, orbits);
  const auto last =
      static_cast<int64_t>(largest_value_bits(D, galois.invariant()) /
                           static_cast<double>(least_value_bits(D, galois.invariant())));
  std::vector<FixedComplex> traces(orbits.codes().size());
  // Weber's f is large at the forms with an even a, and there it has a root of unity too.
  for (int64_t step = is_weber ? 2 : 1, a = step; a <= last; a += step) {
    const int64_t A = is_weber ? a : N * a;
    std::optional<CuspValues> values;
    for (const int64_t B : middle_coefficients(D, A)) {
      throw_if_stopped(stop);
      const Form form{A, B, (B * B - D) / (4 * A)};
      if (std::gcd(std::gcd(A, B), form.c) != 1) continue;
      Element orbit = orbits.coordinates(galois.element(make_form(D, A, B)));
      // An Atkin-Lehner involution, which keeps the value, turns a prime of the level to our side.
      for (const LevelPrime& prime : level) {
        if ((B - prime.b) % (2 * prime.ell) != 0) orbits.group().add(orbit, prime.orbit);
      }
      if (!values) values.emplace(D, N * a, 0);
      const auto [re, im] = values->at(B + (is_weber ? 2 * a * weber_twist(form, D) : 0));
      traces[orbits.group().code(orbit)] += {-re, -im};
    }
  }
  CuspValues::free_constants();
  return traces;
}

}  // namespace cmcrt
