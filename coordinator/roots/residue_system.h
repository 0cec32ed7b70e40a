// Integers modulo q held as residues modulo transform primes. They are reduced modulo q without
// leaving that form, by Montgomery's method on two bases of primes, with products R and M:
//
//   d_i = -x / (q R_i) mod p_i     in the first base, where R_i = R / p_i
//   y = (x + q sum d_i R_i) / R    an integer of about the size of q, found in the second base
//   e_j = y / M_j mod p_j          in the second base, where M_j = M / p_j
//   y = sum e_j M_j - r M          with r = round(sum e_j / p_j), which gives y in the first base
//
// Each sum takes half of the primes to the other half. Together they need half the products of an
// explicit CRT on all the primes. As y is x / R modulo q, an element a of F_q is held as a R, and
// only sums of products of two elements are reduced.
#pragma once

#include <bit>
#include <cstdint>
#include <span>
#include <vector>

#include "common/arith/integer.h"
#include "common/lanes/transform_primes.h"

namespace cmcrt {

/// Shifts of the variable must be below 2^this.
inline constexpr unsigned kShiftBits = 12;

/// A coefficient of (X + shift) times the square of a polynomial of this degree, with two more like
/// it, is a sum of at most 2^this products. The sums of a gcd are shorter.
constexpr size_t power_sum_bits(size_t degree) { return std::bit_width(degree) + kShiftBits + 2; }

/// The same for a Graeffe step.
constexpr size_t graeffe_sum_bits(size_t degree) { return std::bit_width(degree); }

/// Where the two bases lie among the primes. The first begins at 0.
struct ResidueBases {
  /// Has room for sums of 2^sum_bits products of reduced elements, with primes below 2^bits.
  /// Requires sum_bits <= 42.
  ResidueBases(size_t q_bits, size_t sum_bits, unsigned bits, unsigned lanes);

  size_t first_size, second_size;
  size_t size;          ///< With the further primes that fill the last vector of `lanes`.
  size_t second_begin;  ///< At the start of a vector, if those further primes allow it.
};

struct ResidueSystem {
  /// Requires a prime modulus, whose bases have fewer than 990 primes.
  ResidueSystem(const Integer& modulus, size_t sum_bits, unsigned bits, unsigned lanes);

  [[nodiscard]] size_t size() const { return primes.size(); }

  /// size() residues for each element.
  [[nodiscard]] std::vector<uint64_t> split(std::span<const Integer> values) const;
  /// The inverse of split, for reduced elements. It reads only the second base.
  [[nodiscard]] std::vector<Integer> join(std::span<const uint64_t> residues) const;

  Integer q;
  ResidueBases bases;
  std::vector<TransformPrime> primes;

  // These have rows of size() residues, with 0 for a prime that has no part in the step.
  std::vector<uint64_t> factors;    ///< One row: what x is multiplied by in d_i, or in e_j.
  std::vector<uint64_t> to_second;  ///< Row i: what d_i is multiplied by in e_j.
  std::vector<uint64_t> to_first;   ///< Row j is M_j, and the last is -M.

 private:
  void append_residues(std::vector<uint64_t>& residues, const Integer& x) const;

  Integer one_;                     ///< R mod q.
  std::vector<uint64_t> inverses_;  ///< 1 / M_j mod p_j.
  std::vector<Integer> cofactors_;  ///< M_j / R mod q, and last -M / R mod q.
};

}  // namespace cmcrt
