#include "worker/volcano.h"

#include <algorithm>
#include <utility>

#include "common/arith/word.h"
#include "common/arith/word_roots.h"
#include "common/modular/modular_polynomial.h"

namespace cmcrt {
namespace {

class Volcano {
 public:
  /// Requires depth > 0, so that the floor is where a curve has only one neighbour.
  Volcano(uint32_t ell, uint64_t p, unsigned depth) : p_(p), depth_(depth) {
    const auto Phi = modular_polynomial(kJ, ell);
    for (const auto& row : *Phi) {
      WordPolynomial& reduced = Phi_.emplace_back();
      for (const Integer& coefficient : row) reduced.push_back(residue(coefficient, p));
    }
  }

  /// A curve at `target` levels above the floor.
  [[nodiscard]] std::optional<uint64_t> move(uint64_t j, unsigned target) const {
    std::vector<uint64_t> around = roots(polynomial_at(j), p_);
    for (unsigned level = height(j, around); level != target;) {
      level = level < target ? level + 1 : level - 1;
      const auto arrives = [&](uint64_t next) {
        return !has_extra_units(next) &&
               (around.size() == 1 || height(next, neighbours(next, j)) == level);
      };
      const auto found = std::ranges::find_if(around, arrives);
      if (found == around.end()) return std::nullopt;
      const uint64_t previous = std::exchange(j, *found);
      if (level != target) around = neighbours(j, previous);
    }
    return j;
  }

 private:
  [[nodiscard]] bool has_extra_units(uint64_t j) const { return j == 0 || j == 1728 % p_; }

  [[nodiscard]] WordPolynomial polynomial_at(uint64_t j) const {
    WordPolynomial f(Phi_.size());
    for (size_t i = 0; i < f.size(); ++i) {
      for (size_t k = f.size(); k-- > 0;) f[i] = (Uint128{f[i]} * j + Phi_[i][k]) % p_;
    }
    return f;
  }

  /// The distinct neighbours of j, ending with `known`, which is one of them.
  [[nodiscard]] std::vector<uint64_t> neighbours(uint64_t j, uint64_t known) const {
    WordPolynomial f = polynomial_at(j);
    for (size_t i = f.size() - 1; i-- > 1;) f[i] = (Uint128{f[i + 1]} * known + f[i]) % p_;
    f.erase(f.begin());
    std::vector<uint64_t> result = roots(f, p_);
    std::erase(result, known);
    result.push_back(known);
    return result;
  }

  /// Of any three neighbours one is below, and a path that starts down and never turns back goes
  /// straight to the floor.
  [[nodiscard]] unsigned height(uint64_t j, const std::vector<uint64_t>& around) const {
    if (around.size() <= 1) return 0;
    unsigned shortest = depth_;
    for (size_t i = 0; i < std::min<size_t>(3, around.size()); ++i) {
      uint64_t previous = j;
      uint64_t current = around[i];
      for (unsigned length = 1; length < shortest && !has_extra_units(current); ++length) {
        const std::vector<uint64_t> next = neighbours(current, previous);
        if (next.size() == 1) shortest = length;
        previous = std::exchange(current, next.front());
      }
    }
    return shortest;
  }

  uint64_t p_;
  unsigned depth_;
  std::vector<WordPolynomial> Phi_;
};

}  // namespace

std::optional<uint64_t> settle_in_volcanoes(uint64_t j, int64_t D, const CrtPrime& prime) {
  std::optional<uint64_t> result = j;
  for (const uint32_t ell : kVolcanoPrimes) {
    const unsigned target = valuation(prime.v, ell);
    if (target == 0 && ell > 5) continue;
    const unsigned depth = target + conductor_valuation(D, ell);
    if (depth > 0 && result) result = Volcano(ell, prime.p, depth).move(*result, target);
  }
  return result;
}

}  // namespace cmcrt
