// The explicit Chinese remainder theorem modulo q (Bernstein and Sorenson; the paper's section
// 2.3), which holds O(log q) bits for each integer.
//
// For an integer x with residues c_i, let d_i = c_i / M_i mod p_i, where M_i = M / p_i. Then
// F = sum d_i / p_i lies within |x| / M of an integer r, and x = sum d_i M_i - r M. A wrong residue
// puts F anywhere.
#pragma once

#include "coordinator/crt/crt.h"

namespace cmcrt {

class ExplicitCrt final : public Crt {
 public:
  ExplicitCrt(std::vector<uint64_t> primes, Integer q);

  /// F, with three words after the point and one before, then the sum of d_i (M_i mod q).
  static size_t record_words(size_t q_bits) { return kFractionWords + 1 + (q_bits + 63) / 64 + 2; }
  [[nodiscard]] size_t record_words() const override { return record_words(bit_length(q_)); }

  void add(std::span<uint64_t> sums, std::span<const Column> columns) const override;
  /// The values lie in [0, q). If one wrong prime explains all failures, it is removed and named.
  [[nodiscard]] std::optional<Recovery> recover(std::span<const uint64_t> sums,
                                                const std::stop_token& stop) const override;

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
