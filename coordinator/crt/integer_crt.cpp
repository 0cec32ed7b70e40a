#include "coordinator/crt/integer_crt.h"

#include "common/arith/word.h"
#include "common/error.h"

namespace cmcrt {

IntegerCrt::IntegerCrt(std::vector<uint64_t> primes)
    : primes_(std::move(primes)),
      inverses_(cofactor_inverses(product_tree({primes_.begin(), primes_.end()}))) {}

void IntegerCrt::add(std::span<uint64_t> sums, std::span<const Column> columns) const {
  for (size_t k = 0; k < sums.size() / primes_.size(); ++k) {
    for (const auto& [i, residues] : columns) {
      sums[k * primes_.size() + i] = multiply_mod(residues[k], inverses_[i], primes_[i]);
    }
  }
}

std::optional<Crt::Recovery> IntegerCrt::recover(std::span<const uint64_t> sums,
                                                 const std::stop_token& stop) const {
  std::vector<Integer> leaves((primes_.size() + kLeafPrimes - 1) / kLeafPrimes, 1);
  for (size_t i = 0; i < primes_.size(); ++i) leaves[i / kLeafPrimes] *= primes_[i];
  std::vector<Integer> cofactors(primes_.size());
  for (size_t i = 0; i < primes_.size(); ++i) cofactors[i] = leaves[i / kLeafPrimes] / primes_[i];
  const ProductTree tree = product_tree(leaves);
  const Integer& M = tree.back().front();

  Recovery recovery;
  std::vector<Integer> nodes(leaves.size());
  Integer sum;
  for (; !sums.empty(); sums = sums.subspan(primes_.size())) {
    throw_if_stopped(stop);
    for (Integer& node : nodes) node = 0;
    for (size_t i = 0; i < primes_.size(); ++i) {
      mpz_addmul_ui(nodes[i / kLeafPrimes].get_mpz_t(), cofactors[i].get_mpz_t(), sums[i]);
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

}  // namespace cmcrt
