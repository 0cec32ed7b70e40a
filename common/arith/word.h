// Number theory on machine words.
#pragma once

#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "common/arith/integer.h"

namespace cmcrt {

/// (prime, exponent), by increasing prime.
using Factorization = std::vector<std::pair<uint64_t, unsigned>>;

/// Requires n >= 1.
Factorization factor(uint64_t n);

/// A proven answer for every 64-bit n.
bool is_prime(uint64_t n);

/// The primes up to `bound`, increasing.
std::vector<uint32_t> primes_up_to(uint32_t bound);

/// The Kronecker symbol (D / ell) for a prime ell.
int kronecker(int64_t D, uint64_t ell);

/// The exponent of the prime ell in n. Requires n != 0.
inline unsigned valuation(uint64_t n, uint64_t ell) {
  CMCRT_REQUIRE(n != 0 && ell > 1);
  unsigned exponent = 0;
  for (; n % ell == 0; n /= ell) ++exponent;
  return exponent;
}

/// n without its square factors. Requires n >= 1.
uint64_t squarefree_part(uint64_t n);

/// floor(sqrt(n)).
uint64_t floor_root(uint64_t n);

/// The exponent of the prime ell in the conductor of the discriminant D < 0.
unsigned conductor_valuation(int64_t D, uint64_t ell);

struct Bezout {
  int64_t gcd, x, y;
};

/// gcd = a x + b y >= 0, with |x| <= max(|b|, 1) and |y| <= max(|a|, 1).
inline Bezout bezout(int64_t a, int64_t b) {
  Bezout previous{a, 1, 0};
  for (Bezout next{b, 0, 1}; next.gcd != 0; std::swap(previous, next)) {
    const int64_t k = previous.gcd / next.gcd;
    previous = {previous.gcd - k * next.gcd, previous.x - k * next.x, previous.y - k * next.y};
  }
  return previous.gcd < 0 ? Bezout{-previous.gcd, -previous.x, -previous.y} : previous;
}

/// x mod m in [0, m). Requires 0 < m < 2^63.
inline uint64_t signed_residue(int64_t x, uint64_t m) {
  CMCRT_REQUIRE(m > 0 && m <= INT64_MAX);
  const int64_t r = x % static_cast<int64_t>(m);
  return r < 0 ? r + m : r;
}

inline uint64_t multiply_mod(uint64_t a, uint64_t b, uint64_t m) {
  return static_cast<uint64_t>(Uint128{a} * b % m);
}

uint64_t power_mod(uint64_t a, uint64_t exponent, uint64_t m);

/// Requires gcd(a, m) = 1 and m > 1.
uint64_t inverse_mod(uint64_t a, uint64_t m);

/// The least square root of a modulo the prime p, or nullopt if there is none. Requires a < p.
std::optional<uint64_t> square_root(uint64_t a, uint64_t p);

/// SplitMix64 (Steele, Lea and Flood): a seeded sequence that is the same on every platform.
class SeededRandom {
 public:
  explicit SeededRandom(uint64_t seed) : state_(seed) {}

  uint64_t next() {
    uint64_t z = state_ += 0x9e3779b97f4a7c15;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
    z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
    return z ^ (z >> 31);
  }
  /// A number in [0, bound).
  uint64_t below(uint64_t bound) { return static_cast<uint64_t>(Uint128{next()} * bound >> 64); }

 private:
  uint64_t state_;
};

}  // namespace cmcrt
