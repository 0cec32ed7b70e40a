// The explicit Chinese remainder theorem modulo q (Bernstein and Sorenson; the paper's section
// 2.3), which holds O(log q + log m) bits for each integer, with moduli m_i = p_i^k.
//
// For an integer x with residues c_i, take any d_i = c_i / M_i mod m_i, where M_i = M / m_i. Then
// F = sum d_i / m_i lies within |x| / M of an integer r, and x = sum d_i M_i - r M. A wrong residue
// puts F anywhere. Here d_i is the sum of the digits of c_i times the p^e / M_i mod m_i.
#pragma once

#include "coordinator/crt/crt.h"

namespace cmcrt {

class ExplicitCrt final : public Crt {
 public:
  ExplicitCrt(CrtModuli moduli, Integer q);

  /// F, with its fraction and two words before the point, then the sum of d_i (M_i mod q).
  static size_t record_words(const CrtShape& shape, size_t q_bits) {
    return fraction_words(shape) + 2 + (q_bits + 63) / 64 + 2;
  }
  [[nodiscard]] size_t record_words() const override {
    return record_words(shape_, bit_length(q_));
  }

  void add(std::span<uint64_t> sums, std::span<const Column> columns,
           Backend backend) const override;
  /// The values lie in [0, q). If one wrong prime explains all failures, it is removed and named.
  [[nodiscard]] std::optional<Recovery> recover(std::span<const uint64_t> sums,
                                                const std::stop_token& stop) const override;
  bool upgrade_format_1(std::vector<uint64_t>& sums, size_t count) const override;

 private:
  /// A repair multiplies F by a modulus. The two words more hold the rounding errors of 2^28
  /// factors of 58 bits, and the bits that the repair tests.
  static size_t fraction_words(const CrtShape& shape) {
    return 2 + (shape.power * shape.prime_bits + 63) / 64;
  }

  /// M_i mod q.
  [[nodiscard]] Integer cofactor(size_t index) const;
  /// What every step-th digit of the columns is multiplied by. Each is laid out like a record, so
  /// one pass adds to both of its sums.
  [[nodiscard]] std::vector<Integer> multipliers(std::span<const Column> columns,
                                                 size_t step) const;

  CrtModuli moduli_;
  CrtShape shape_;
  std::vector<Integer> inverses_;  ///< 1 / M_i mod m_i.
  Integer q_;
  Integer product_;  ///< M mod q.
};

}  // namespace cmcrt
