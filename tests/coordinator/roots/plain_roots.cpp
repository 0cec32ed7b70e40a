#include "tests/coordinator/roots/plain_roots.h"

#include "common/arith/big_field.h"
#include "common/arith/word.h"

#include "common/arith/flint.h"

namespace cmcrt {

std::vector<Integer> RandomElements::take(size_t count, const Integer& q) {
  std::vector<Integer> elements(count);
  for (Integer& element : elements) element = random_.get_z_range(q);
  return elements;
}

BigPolynomial RandomElements::monic(size_t degree, const Integer& q) {
  BigPolynomial f = take(degree, q);
  f.emplace_back(1);
  return f;
}

BigPolynomial with_roots(const std::vector<Integer>& roots, const Integer& q) {
  BigPolynomial f{1};
  for (const Integer& root : roots) {
    f.insert(f.begin(), 0);
    for (size_t i = 0; i + 1 < f.size(); ++i) f[i] = residue(f[i] - root * f[i + 1], q);
  }
  return f;
}

BigPolynomial plain_power(const BigPolynomial& f, uint32_t shift, const Integer& exponent,
                          const Integer& q) {
  const ModularContext context(q);
  ModularPoly power(context);
  fmpz_mod_poly_powmod_fmpz_binexp(power, ModularPoly(context, {shift, 1}), Fmpz(exponent),
                                   ModularPoly(context, f), context);
  return power.coefficients(f.size() - 1);
}

BigPolynomial plain_part(const BigPolynomial& f, uint32_t shift, uint64_t d, const Integer& q) {
  BigPolynomial power = plain_power(f, shift, (q - 1) / d, q);
  power[0] = residue(power[0] - 1, q);
  const ModularContext context(q);
  ModularPoly part(context);
  fmpz_mod_poly_gcd(part, ModularPoly(context, f), ModularPoly(context, power), context);
  return part.coefficients();
}

Integer plain_root(BigPolynomial f, const Integer& q) {
  const ModularContext context(q);
  for (SeededRandom random(f.size()); f.size() > 3;) {
    const size_t n = f.size() - 1;
    const BigPolynomial part = plain_part(f, random.below(1U << 12), splitting_divisor(q, n), q);
    if (part.size() == 1 || part.size() == f.size()) continue;
    ModularPoly rest(context), remainder(context);
    fmpz_mod_poly_divrem(rest, remainder, ModularPoly(context, f), ModularPoly(context, part),
                         context);
    f = 2 * (part.size() - 1) > n ? rest.coefficients() : part;
  }
  if (f.size() == 2) return residue(-f[0], q);
  const Integer root = square_root(residue(f[1] * f[1] - 4 * f[0], q), q).value();
  return residue((root - f[1]) * ((q + 1) / 2), q);
}

}  // namespace cmcrt
