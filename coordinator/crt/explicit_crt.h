// The explicit Chinese remainder theorem modulo q (Bernstein and Sorenson; the paper's section
// 2.3), which holds O(log q + log m) bits for each integer, with moduli m_i = p_i^k.
//
// For an integer x with residues c_i, take any d_i = c_i / M_i mod m_i, where M_i = M / m_i. Then
// F = sum d_i / m_i lies within |x| / M of an integer r, and x = sum d_i M_i - r M. A wrong residue
// puts F anywhere. Here d_i is the sum of the digits of c_i times the p^e / M_i mod m_i.
#pragma once

#include "common/crt/frame.h"
#include "coordinator/crt/crt.h"

namespace cmcrt {

class ExplicitCrt final : public Crt {
 public:
  ExplicitCrt(CrtModuli moduli, Integer q);

  [[nodiscard]] const CrtFrame& frame() const { return frame_; }
  /// 1 / M_i mod m_i.
  [[nodiscard]] const Integer& inverse(size_t index) const { return inverses_[index]; }

  [[nodiscard]] size_t record_words() const override { return frame_.record_words(); }
  void add(std::span<uint64_t> sums, std::span<const Column> columns,
           Backend backend) const override;
  /// The values lie in [0, q). If one wrong prime explains all failures, it is removed and named.
  [[nodiscard]] std::optional<Recovery> recover(std::span<const uint64_t> sums,
                                                const std::stop_token& stop) const override;
  bool upgrade_format_1(std::vector<uint64_t>& sums, size_t count) const override;

 private:
  CrtModuli moduli_;
  CrtFrame frame_;
  std::vector<Integer> inverses_;
};

}  // namespace cmcrt
