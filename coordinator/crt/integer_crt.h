// The Chinese remainder theorem over Z: x = sum d_i M / p_i mod M, summed up a product tree.
// FLINT's fmpz_multi_CRT_ui is slower from some hundreds of primes on; BM_IntegerCrt compares them.
#pragma once

#include "coordinator/crt/crt.h"

namespace cmcrt {

class IntegerCrt final : public Crt {
 public:
  explicit IntegerCrt(std::vector<uint64_t> primes);

  /// A record is the d_i themselves.
  [[nodiscard]] size_t record_words() const override { return primes_.size(); }
  void add(std::span<uint64_t> sums, std::span<const Column> columns) const override;
  /// The values have either sign.
  [[nodiscard]] std::optional<Recovery> recover(std::span<const uint64_t> sums,
                                                const std::stop_token& stop) const override;

 private:
  /// A leaf of the tree is the product of this many primes, which are combined directly.
  static constexpr size_t kLeafPrimes = 32;

  std::vector<uint64_t> primes_;
  std::vector<uint64_t> inverses_;  ///< 1 / (M / p_i) mod p_i.
};

}  // namespace cmcrt
