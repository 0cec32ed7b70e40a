// What the planner and the workers must agree on about work modulo p^k.
#pragma once

#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include "common/work/plan.h"

namespace cmcrt {

inline constexpr uint32_t kMaxPower = 16;
/// On k times the bits of p.
inline constexpr uint32_t kMaxModulusBits = 832;
/// The most digits beyond k that a worker uses for a prime whose loop has a slope near 1.
inline constexpr uint32_t kMostSpareDigits = 8;
/// On lift_terms, with one spare digit.
inline constexpr uint32_t kMostLiftTerms = 1000;

/// The longest sum of products of digits that lifting along an ell-isogeny takes.
constexpr uint32_t lift_terms(Invariant invariant, uint32_t ell, uint32_t digits) {
  return (modular_degree(invariant, ell) + 1) * digits + 2;
}

/// Whether ell-isogenies can carry a lift of this invariant. For a smaller |D|, two neighbours of a
/// value may coincide, and then it is no simple root.
constexpr bool can_lift(int64_t D, Invariant invariant, uint32_t ell) {
  return -D > 4 * int64_t{ell} * ell * invariant.level;
}

/// How many transform primes of `bits` bits hold a product over Z/p^k that has this degree.
inline size_t transform_prime_count(uint64_t p, size_t k, size_t degree, unsigned bits) {
  // A coefficient has at most degree / 2 terms, and must be below half the primes' product.
  const double needed = 2 * static_cast<double>(k) * std::log2(static_cast<double>(p)) +
                        std::log2(static_cast<double>(degree)) + 0.1;
  return static_cast<size_t>(needed / (bits - 0.01)) + 1;
}

/// How a product tree splits n >= 2 roots. One part is a power of 2, whose transforms are all full.
constexpr size_t first_factor_degree(size_t n) { return std::bit_floor((2 * n + 1) / 3); }

/// Products from this degree up go by transforms; set by BM_Primes in bench/kernels.cpp.
constexpr size_t least_transform_degree(size_t k) { return k <= 2 ? 112 : k <= 6 ? 80 : 64; }

/// The longest sum of digits and their products, when the lift has that many spare digits.
unsigned lift_column_terms(const Plan& plan, unsigned spare);

/// How many G-orbits a worker holds at once in stage 2. Requires a valid plan.
uint64_t orbits_held(const Plan& plan);

}  // namespace cmcrt
