#include "coordinator/crt/crt.h"

#include <algorithm>

#include "common/arith/word.h"
#include "coordinator/crt/explicit_crt.h"
#include "coordinator/crt/integer_crt.h"

namespace cmcrt {

Crt::ProductTree Crt::product_tree(std::vector<Integer> leaves) {
  ProductTree tree;
  tree.push_back(std::move(leaves));
  while (tree.back().size() > 1) {
    const std::vector<Integer>& below = tree.back();
    std::vector<Integer> level((below.size() + 1) / 2);
    for (size_t i = 0; i < level.size(); ++i) {
      level[i] = 2 * i + 1 < below.size() ? below[2 * i] * below[2 * i + 1] : below[2 * i];
    }
    tree.push_back(std::move(level));
  }
  return tree;
}

// Going down, each node holds the product of all other primes modulo its own product.
std::vector<uint64_t> Crt::cofactor_inverses(ProductTree tree) {
  std::vector<Integer> others{1};
  while (tree.size() > 1) {
    tree.pop_back();
    const std::vector<Integer>& level = tree.back();
    std::vector<Integer> next(level.size());
    for (size_t i = 0; i < level.size(); ++i) {
      next[i] = others[i / 2] % level[i];
      if ((i ^ 1) < level.size()) next[i] = next[i] * level[i ^ 1] % level[i];
    }
    others = std::move(next);
  }
  std::vector<uint64_t> inverses(others.size());
  for (size_t i = 0; i < others.size(); ++i)
    inverses[i] = inverse_mod(others[i].get_ui(), tree[0][i].get_ui());
  return inverses;
}

std::shared_ptr<const Crt> make_crt(std::vector<uint64_t> primes, const Integer& q) {
  CMCRT_REQUIRE(q >= 0 && q != 1 && primes.size() <= INT32_MAX);
  CMCRT_REQUIRE(std::ranges::all_of(
      primes, [&](uint64_t p) { return p >> 62 == 0 && (q == 0 || residue(q, p) != 0); }));
  if (q == 0) return std::make_shared<const IntegerCrt>(std::move(primes));
  return std::make_shared<const ExplicitCrt>(std::move(primes), q);
}

size_t crt_record_words(size_t prime_count, const Integer& q) {
  return q == 0 ? prime_count : ExplicitCrt::record_words(bit_length(q));
}

}  // namespace cmcrt
