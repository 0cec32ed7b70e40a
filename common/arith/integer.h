// The integer types of the project, and what GMP's C++ interface lacks.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <stdexcept>
#include <vector>

#include "cmcrt/results.h"
#include "common/error.h"

namespace cmcrt {

__extension__ using Uint128 = unsigned __int128;
__extension__ using Int128 = __int128;

static_assert(sizeof(mp_limb_t) == sizeof(uint64_t) && sizeof(long) == sizeof(int64_t));

/// The number of bits of |x|; 1 for 0.
inline size_t bit_length(const Integer& x) { return mpz_sizeinbase(x.get_mpz_t(), 2); }

/// x mod m in [0, m). Requires m > 0.
inline uint64_t residue(const Integer& x, uint64_t m) {
  CMCRT_REQUIRE(m > 0);
  return mpz_fdiv_ui(x.get_mpz_t(), m);
}

inline Integer residue(const Integer& x, const Integer& m) {
  CMCRT_REQUIRE(m > 0);
  Integer r;
  mpz_mod(r.get_mpz_t(), x.get_mpz_t(), m.get_mpz_t());
  return r;
}

/// x mod m, from -m / 2 up.
inline Integer centred(const Integer& x, const Integer& m) { return residue(x + m / 2, m) - m / 2; }

inline std::vector<uint64_t> residues_of(const std::vector<Integer>& f, uint64_t p) {
  std::vector<uint64_t> residues(f.size());
  for (size_t i = 0; i < f.size(); ++i) residues[i] = residue(f[i], p);
  return residues;
}

/// 1 / x mod m, in [0, m). Throws std::domain_error unless x is prime to m > 0.
inline Integer inverse_mod(const Integer& x, const Integer& m) {
  Integer inverse;
  if (mpz_invert(inverse.get_mpz_t(), x.get_mpz_t(), m.get_mpz_t()) == 0)
    throw std::domain_error("a divisor is not a unit");
  return inverse;
}

inline Integer integer_power(const Integer& base, uint64_t exponent) {
  Integer result;
  mpz_pow_ui(result.get_mpz_t(), base.get_mpz_t(), exponent);
  return result;
}

/// Divides n by the prime as often as possible, and says how often. Requires n != 0.
inline unsigned remove_factor(Integer& n, const Integer& prime) {
  CMCRT_REQUIRE(n != 0 && prime > 1);
  return mpz_remove(n.get_mpz_t(), n.get_mpz_t(), prime.get_mpz_t());
}

/// Lowest first.
inline Integer from_words(std::span<const uint64_t> words) {
  Integer x;
  mpz_import(x.get_mpz_t(), words.size(), -1, sizeof(uint64_t), 0, 0, words.data());
  return x;
}

/// The integer within 2^-bits of a number with `point` bits after the point, if there is one.
inline std::optional<Integer> nearest_integer(const Integer& fixed, size_t point, unsigned bits) {
  Integer r = (fixed + (Integer(1) << (point - 1))) >> point;
  if (bit_length(fixed - (r << point)) > point - bits) return std::nullopt;
  return r;
}

/// The Chinese remainder theorem for two coprime moduli.
class CrtPair {
 public:
  CrtPair(const Integer& m, const Integer& n) : m_(m), n_(n), inverse_(inverse_mod(m, n)) {}
  /// x plus the least multiple of m, from 0 up, that makes it y modulo n.
  Integer operator()(const Integer& x, const Integer& y) const {
    return x + m_ * residue((y - x) * inverse_, n_);
  }

 private:
  Integer m_, n_, inverse_;
};

}  // namespace cmcrt
