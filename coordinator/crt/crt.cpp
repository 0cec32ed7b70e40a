#include "coordinator/crt/crt.h"

#include <algorithm>
#include <bit>

#include "coordinator/crt/explicit_crt.h"

namespace cmcrt {

std::vector<Integer> CrtModuli::all() const {
  std::vector<Integer> moduli;
  moduli.reserve(primes.size());
  for (size_t i = 0; i < primes.size(); ++i) moduli.push_back((*this)[i]);
  return moduli;
}

CrtShape CrtModuli::shape() const {
  return {primes.size(), power, static_cast<size_t>(std::bit_width(std::ranges::max(primes)))};
}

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

// Going down, each node holds the product of all other moduli modulo its own product.
std::vector<Integer> Crt::cofactor_inverses(ProductTree tree) {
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
  for (size_t i = 0; i < others.size(); ++i) others[i] = inverse_mod(others[i], tree[0][i]);
  return others;
}

std::shared_ptr<const Crt> make_crt(CrtModuli moduli, const Integer& q) {
  CMCRT_REQUIRE(q >= 0 && q != 1 && moduli.primes.size() <= INT32_MAX && moduli.power >= 1);
  CMCRT_REQUIRE(std::ranges::all_of(
      moduli.primes, [&](uint64_t p) { return p >> 62 == 0 && (q == 0 || residue(q, p) != 0); }));
  if (q == 0) return make_integer_crt(std::move(moduli));
  return std::make_shared<const ExplicitCrt>(std::move(moduli), q);
}

size_t crt_record_words(const CrtShape& shape, const Integer& q) {
  return q == 0 ? shape.count * shape.power
                : CrtFrame::record_words(shape.power * shape.prime_bits, bit_length(q));
}

}  // namespace cmcrt
