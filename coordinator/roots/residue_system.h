// Integers modulo q held as residues modulo transform primes. They are reduced modulo q without
// leaving that form, by the explicit CRT (Bernstein and Sorenson): with d_i = x_i / M_i mod p_i
// and r = round(sum d_i / p_i), x is congruent to sum d_i (M_i mod q) + r (-M mod q).
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "common/arith/integer.h"
#include "common/lanes/transform_primes.h"

namespace cmcrt {

/// Shifts of the variable must be below 2^this.
inline constexpr unsigned kShiftBits = 12;

struct ResidueSystem {
  /// Has room for (X + shift) times the square of a reduced polynomial of this degree, with primes
  /// below 2^bits. Further ones fill the last vector of `lanes`. Requires used_for(...) < 990.
  ResidueSystem(const Integer& modulus, size_t degree, unsigned bits, unsigned lanes);

  static size_t used_for(size_t q_bits, size_t degree, unsigned bits);
  [[nodiscard]] size_t size() const { return primes.size(); }

  /// size() residues for each value.
  [[nodiscard]] std::vector<uint64_t> split(std::span<const Integer> values) const;
  /// The inverse of split, modulo q.
  [[nodiscard]] std::vector<Integer> join(std::span<const uint64_t> residues) const;

  Integer q;
  size_t used;  ///< M is the product of this many of the primes, from the first.
  std::vector<TransformPrime> primes;
  std::vector<uint64_t> inverses;  ///< 1 / M_i mod p_i, or 0 for a prime that is not used.
  std::vector<Integer> cofactors;  ///< M_i mod q, and last -M mod q.
  std::vector<uint64_t> matrix;    ///< split(cofactors).
};

}  // namespace cmcrt
