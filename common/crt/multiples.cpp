#include "common/crt/multiples.h"

#include <algorithm>

namespace cmcrt {
namespace {

class WordMultiples final : public Multiples {
 public:
  WordMultiples(std::span<const Integer> multipliers, size_t factor_bits, size_t words)
      : count_(multipliers.size()), most_(size_t{1} << (63 - factor_bits)) {
    for (size_t w = 0; w < words; ++w) {
      const auto word = [w](const Integer& x) {
        return mpz_getlimbn(x.get_mpz_t(), static_cast<mp_size_t>(w));
      };
      is_used_.push_back(std::ranges::any_of(multipliers, word) ? 1 : 0);
      for (const Integer& multiplier : multipliers) table_.push_back(word(multiplier));
    }
  }

  void add(std::span<uint64_t> sum, const uint64_t* factors) const override {
    for (size_t first = 0; first < count_; first += most_) {
      const size_t end = std::min(count_, first + most_);
      Uint128 carry = 0;
      for (size_t w = 0; w < sum.size(); ++w) {
        const uint64_t* const words = &table_[w * count_];
        Uint128 even = sum[w], odd = 0;
        size_t i = is_used_[w] != 0 ? first : end;
#pragma GCC unroll 2
        for (; i + 1 < end; i += 2) {
          even += Uint128{factors[i]} * words[i];
          odd += Uint128{factors[i + 1]} * words[i + 1];
        }
        if (i < end) even += Uint128{factors[i]} * words[i];
        carry = (carry >> 64) + even + odd;
        sum[w] = static_cast<uint64_t>(carry);
      }
    }
  }

 private:
  size_t count_;
  size_t most_;                  ///< So many factors add up to less than 2^63.
  std::vector<uint64_t> table_;  ///< By word, and then by multiplier.
  std::vector<uint8_t> is_used_;
};

}  // namespace

std::unique_ptr<Multiples> make_multiples(std::span<const Integer> multipliers, size_t factor_bits,
                                          size_t words, Backend backend) {
  CMCRT_REQUIRE(multipliers.size() <= Multiples::kMost && factor_bits <= 62);
  if (traits_of(backend).sums_on_limbs && factor_bits <= fast_factor_bits(backend))
    return kernel_for<MultiplesKernel>(backend).make(multipliers, words);
  return std::make_unique<WordMultiples>(multipliers, factor_bits, words);
}

}  // namespace cmcrt
