#include "common/arith/hensel.h"

#include <algorithm>

namespace cmcrt {

std::vector<Integer> precision_ladder(uint64_t p, uint64_t digits) {
  std::vector<Integer> ladder;
  for (; digits > 1; digits = (digits + 1) / 2) ladder.push_back(integer_power(p, digits));
  std::ranges::reverse(ladder);
  return ladder;
}

Integer evaluate(const std::vector<Integer>& f, const Integer& x, const Integer& m) {
  Integer value;
  for (size_t i = f.size(); i-- > 0;) value = residue(value * x + f[i], m);
  return value;
}

std::vector<Integer> derivative(const std::vector<Integer>& f) {
  std::vector<Integer> slope(f.size() - 1);
  for (size_t i = 1; i < f.size(); ++i) slope[i - 1] = f[i] * i;
  return slope;
}

std::vector<Integer> specialize(const std::vector<std::vector<Integer>>& F, const Integer& x,
                                const Integer& m) {
  std::vector<Integer> f(F.front().size());
  Integer power = 1;
  for (const std::vector<Integer>& row : F) {
    if (&row != &F.front()) power = power * x % m;
    for (size_t k = 0; k < f.size(); ++k) {
      mpz_addmul(f[k].get_mpz_t(), row[k].get_mpz_t(), power.get_mpz_t());
    }
  }
  for (Integer& coefficient : f) coefficient = residue(coefficient, m);
  return f;
}

Integer lift_root(const std::vector<Integer>& f, Integer x, uint64_t p,
                  const std::vector<Integer>& ladder) {
  CMCRT_REQUIRE(evaluate(f, x, p) == 0 && evaluate(derivative(f), x, p) != 0);
  const std::vector<Integer> slope = derivative(f);
  // 1 / f'(x) is needed to half the precision only, and has a Newton iteration of its own.
  Integer known = p, inverse = inverse_mod(evaluate(slope, x, known), known);
  for (const Integer& m : ladder) {
    inverse = residue(inverse * (2 - inverse * evaluate(slope, x, known)), known);
    x = residue(x - evaluate(f, x, m) * inverse, m);
    known = m;
  }
  return x;
}

}  // namespace cmcrt
