#include "padic/hensel.h"

#include <algorithm>
#include <stdexcept>

namespace cmcrt {

std::vector<Integer> precision_ladder(uint64_t p, uint64_t digits) {
  std::vector<Integer> ladder;
  for (; digits > 1; digits = (digits + 1) / 2) {
    mpz_ui_pow_ui(ladder.emplace_back().get_mpz_t(), p, digits);
  }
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

Integer divide(const Integer& x, const Integer& y, const Integer& m) {
  Integer inverse;
  if (mpz_invert(inverse.get_mpz_t(), y.get_mpz_t(), m.get_mpz_t()) == 0) {
    throw std::logic_error("a p-adic divisor is not a unit");
  }
  return residue(x * inverse, m);
}

Integer lift_root(const std::vector<Integer>& f, Integer x, uint64_t p,
                  const std::vector<Integer>& ladder) {
  const std::vector<Integer> slope = derivative(f);
  // 1 / f'(x) is needed to half the precision only, and has a Newton iteration of its own.
  Integer known = p, inverse = divide(1, evaluate(slope, x, known), known);
  for (const Integer& m : ladder) {
    inverse = residue(inverse * (2 - inverse * evaluate(slope, x, known)), known);
    x = residue(x - evaluate(f, x, m) * inverse, m);
    known = m;
  }
  return x;
}

}  // namespace cmcrt
