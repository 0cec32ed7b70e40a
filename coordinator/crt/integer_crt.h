// The Chinese remainder theorem over Z: x = sum d_i M / m_i mod M, summed up a product tree.
// FLINT's fmpz_multi_CRT_ui is slower from some hundreds of primes on; BM_IntegerCrt compares them.
#pragma once

#include "coordinator/crt/crt.h"

namespace cmcrt {

class IntegerCrt final : public Crt {
 public:
  explicit IntegerCrt(CrtModuli moduli);

  /// A record is the digits of the residues themselves.
  [[nodiscard]] size_t record_words() const override {
    return moduli_.primes.size() * moduli_.power;
  }
  void add(std::span<uint64_t> sums, std::span<const Column> columns,
           Backend backend) const override;
  /// The values have either sign.
  [[nodiscard]] std::optional<Recovery> recover(std::span<const uint64_t> sums,
                                                const std::stop_token& stop) const override;
  bool upgrade_format_1(std::vector<uint64_t>& sums, size_t count) const override;

 private:
  /// A leaf of the tree has about this many digits, which are combined directly.
  static constexpr size_t kLeafDigits = 32;

  CrtModuli moduli_;
};

}  // namespace cmcrt
