// What the residues of a prime add to the sums of the explicit CRT modulo q. The map is linear, and
// needs little beside the prime itself, so a worker can apply it as well as the coordinator.
// coordinator/crt/explicit_crt.h has the mathematics.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "common/arith/integer.h"
#include "common/lanes/backend.h"

namespace cmcrt {

struct CrtTerm {
  uint64_t p;
  const Integer* inverse;    ///< 1 / M_i mod m_i.
  const uint64_t* residues;  ///< For each integer, its k digits in base p, lowest first.
};

/// What all the moduli m_i = p_i^k of a round share.
struct CrtFrame {
  Integer q;
  Integer product;        ///< M mod q.
  size_t power = 1;       ///< k.
  size_t prime_bits = 0;  ///< Of the largest prime.

  /// A repair multiplies F by a modulus. The two words more hold the rounding errors of 2^28
  /// factors of 58 bits, and the bits that the repair tests.
  static size_t fraction_words(size_t modulus_bits) { return 2 + (modulus_bits + 63) / 64; }
  /// F, with its fraction and two words before the point, then the sum of d_i (M_i mod q).
  static size_t record_words(size_t modulus_bits, size_t q_bits) {
    return fraction_words(modulus_bits) + 2 + (q_bits + 63) / 64 + 2;
  }
  [[nodiscard]] size_t fraction_words() const { return fraction_words(power * prime_bits); }
  [[nodiscard]] size_t record_words() const {
    return record_words(power * prime_bits, bit_length(q));
  }

  /// M_i mod q. Requires a modulus prime to q.
  [[nodiscard]] Integer cofactor(const Integer& modulus) const;

  /// How many digits, 1 or 2, the back end takes as one factor.
  [[nodiscard]] size_t step_for(Backend backend) const;
  /// What every step-th digit of the terms is multiplied by. Each is laid out like a record, so
  /// one pass adds to both of its sums.
  [[nodiscard]] std::vector<Integer> multipliers(std::span<const CrtTerm> terms, size_t step) const;
  /// `sums` has a record for each integer.
  void add(std::span<uint64_t> sums, std::span<const CrtTerm> terms, Backend backend) const;
};

}  // namespace cmcrt
