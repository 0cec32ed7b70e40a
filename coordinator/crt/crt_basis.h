// The explicit Chinese remainder theorem modulo q, online (Bernstein and Sorenson; the paper's
// section 2.3), with every value checked by spare bits.
//
// For an integer x with residues c_i, let d_i = c_i / M_i mod p_i, where M_i = M / p_i. Then
// F = sum d_i / p_i lies within |x| / M of an integer r, and x = sum d_i M_i - r M. M is made
// much larger than x, so a wrong residue, or a height bound that is too low, shows as an F that
// is not nearly an integer.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <stop_token>
#include <vector>

#include "common/arith/integer.h"

namespace cmcrt {

/// F must lie within 2^-kSpareBits of an integer. To remove one wrong prime p, M needs lg p more.
inline constexpr unsigned kSpareBits = 64;

class CrtBasis {
 public:
  /// The residues of all the integers at one prime.
  struct Column {
    size_t index;
    const uint64_t* residues;
  };

  struct Recovery {
    std::vector<Integer> values;  ///< In [0, q).
    std::optional<size_t> wrong_prime;
  };

  /// Requires fewer than 2^31 distinct primes below 2^62, and q > 1 prime to them.
  CrtBasis(std::vector<uint64_t> primes, Integer q);

  /// The words of the sums for one integer: F, with three words after the point and one before,
  /// then the sum of d_i (M_i mod q). They begin as 0.
  static size_t record_words(size_t q_bits) { return kFractionWords + 1 + (q_bits + 63) / 64 + 2; }
  [[nodiscard]] size_t record_words() const { return record_words(bit_length(q_)); }

  void add(std::span<uint64_t> sums, std::span<const Column> columns) const;

  /// The integers, once every prime has been added; nullopt if they fail the check, unless one
  /// wrong prime explains it. Throws Cancelled.
  [[nodiscard]] std::optional<Recovery> recover(std::span<const uint64_t> sums,
                                                const std::stop_token& stop = {}) const;

 private:
  static constexpr size_t kFractionWords = 3;

  /// M_i mod q.
  [[nodiscard]] Integer cofactor(size_t index) const;
  template <size_t kCount>
  void add_group(std::span<uint64_t> sums, const Column* columns) const;

  std::vector<uint64_t> primes_;
  std::vector<uint64_t> inverses_;  ///< 1 / M_i mod p_i.
  Integer q_;
  Integer product_;  ///< M mod q.
};

}  // namespace cmcrt
