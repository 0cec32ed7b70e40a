// The Chinese remainder theorem over Z: x = sum d_i M / m_i mod M, summed up a product tree.
// FLINT's fmpz_multi_CRT_ui is slower from some hundreds of primes on; BM_IntegerCrt compares them.
#include <algorithm>

#include "common/arith/word.h"
#include "common/error.h"
#include "coordinator/crt/crt.h"

namespace cmcrt {
namespace {

class IntegerCrt final : public Crt {
 public:
  explicit IntegerCrt(CrtModuli moduli) : moduli_(std::move(moduli)) {}

  /// A record is the digits of the residues themselves.
  [[nodiscard]] size_t record_words() const override {
    return moduli_.primes.size() * moduli_.power;
  }

  void add(std::span<uint64_t> sums, std::span<const Column> columns,
           Backend /*backend*/) const override {
    const size_t k = moduli_.power, width = record_words();
    for (size_t r = 0; r < sums.size() / width; ++r) {
      for (const auto& [i, residues] : columns) {
        for (size_t e = 0; e < k; ++e) sums[r * width + i * k + e] = residues[r * k + e];
      }
    }
  }

  /// The values have either sign.
  [[nodiscard]] std::optional<Recovery> recover(std::span<const uint64_t> sums,
                                                const std::stop_token& stop) const override {
    const size_t k = moduli_.power, width = record_words(), leaf_moduli = kLeafDigits / k;
    const std::vector<Integer> moduli = moduli_.all();
    const std::vector<Integer> inverses = cofactor_inverses(product_tree(moduli));
    std::vector<Integer> leaves((moduli.size() + leaf_moduli - 1) / leaf_moduli, 1);
    for (size_t i = 0; i < moduli.size(); ++i) leaves[i / leaf_moduli] *= moduli[i];
    // What each digit adds to its leaf. d_i is the sum of the digits times the p^e / (M / m_i).
    std::vector<Integer> multipliers;
    multipliers.reserve(width);
    for (size_t i = 0; i < moduli.size(); ++i) {
      const Integer cofactor = leaves[i / leaf_moduli] / moduli[i];
      Integer d = inverses[i];
      for (size_t e = 0; e < k; ++e, d = d * moduli_.primes[i] % moduli[i])
        multipliers.emplace_back(d * cofactor);
    }
    const ProductTree tree = product_tree(leaves);
    const Integer& M = tree.back().front();

    Recovery recovery;
    std::vector<Integer> nodes(leaves.size());
    Integer sum;
    for (; !sums.empty(); sums = sums.subspan(width)) {
      throw_if_stopped(stop);
      for (size_t leaf = 0, i = 0; leaf < nodes.size(); ++leaf) {
        nodes[leaf] = 0;
        for (const size_t end = std::min(width, i + leaf_moduli * k); i < end; ++i)
          mpz_addmul_ui(nodes[leaf].get_mpz_t(), multipliers[i].get_mpz_t(), sums[i]);
      }
      for (const std::vector<Integer>& level : std::span(tree).first(tree.size() - 1)) {
        for (size_t i = 0; i < level.size(); i += 2) {
          if (i + 1 < level.size()) {
            sum = nodes[i] * level[i + 1];
            mpz_addmul(sum.get_mpz_t(), nodes[i + 1].get_mpz_t(), level[i].get_mpz_t());
            nodes[i].swap(sum);
          }
          nodes[i / 2].swap(nodes[i]);
        }
      }
      sum = nodes[0] % M;
      if (2 * sum > M) sum -= M;
      if (bit_length(sum) + kSpareBits > bit_length(M)) return std::nullopt;
      recovery.values.push_back(sum);
    }
    return recovery;
  }

  // A record was the residues divided by the M / p_i.
  bool upgrade_format_1(std::vector<uint64_t>& sums, size_t count) const override {
    const size_t width = record_words();
    if (sums.size() != count * width) return false;
    const std::vector<Integer> inverses = cofactor_inverses(product_tree(moduli_.all()));
    for (size_t i = 0; i < width; ++i) {
      const uint64_t p = moduli_.primes[i], cofactor = inverse_mod(inverses[i].get_ui(), p);
      for (size_t r = 0; r < count; ++r)
        sums[r * width + i] = multiply_mod(sums[r * width + i], cofactor, p);
    }
    return true;
  }

 private:
  /// A leaf of the tree has about this many digits, which are combined directly.
  static constexpr size_t kLeafDigits = 32;

  CrtModuli moduli_;
};

}  // namespace

std::shared_ptr<const Crt> make_integer_crt(CrtModuli moduli) {
  return std::make_shared<const IntegerCrt>(std::move(moduli));
}

}  // namespace cmcrt
