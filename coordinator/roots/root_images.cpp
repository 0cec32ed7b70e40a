#include "coordinator/roots/root_images.h"

#include <cmath>

#include "common/error.h"

#include "common/arith/flint.h"

namespace cmcrt {
namespace {

/// Entry t is the sum of map(x)^t over the roots of f, for t up to the degree m.
///
/// That sum is the trace of a baby step, map^i, times a giant step G = map^(t - i). The traces of
/// the X^k G are the coefficients of (G f' mod f) / f as a series in 1 / X.
std::vector<Integer> mapped_power_sums(const BigPolynomial& f, const BigPolynomial& map,
                                       const Integer& q, const std::stop_token& stop) {
  const size_t m = f.size() - 1;
  const auto length = static_cast<slong>(m);
  const ModularContext context(q);
  const ModularPoly modulus(context, f), base(context, map);
  ModularPoly inverse(context);  // Of f reversed, as a series.
  fmpz_mod_poly_inv_series(inverse, ModularPoly(context, {f.rbegin(), f.rend()}), length + 1,
                           context);
  ModularPoly stride(context, {1});
  std::vector<BigPolynomial> babies(static_cast<size_t>(std::sqrt(2 * m)));
  for (BigPolynomial& baby : babies) {
    throw_if_stopped(stop);
    baby = stride.coefficients(m);
    fmpz_mod_poly_mulmod_preinv(stride, stride, base, modulus, inverse, context);
  }
  ModularPoly giant(context), series(context);  // The first is G f' mod f.
  fmpz_mod_poly_derivative(giant, modulus, context);
  std::vector<Integer> sums(m + 1);
  for (size_t first = 0; first <= m; first += babies.size()) {
    throw_if_stopped(stop);
    if (first > 0) fmpz_mod_poly_mulmod_preinv(giant, giant, stride, modulus, inverse, context);
    fmpz_mod_poly_reverse(series, giant, length, context);
    fmpz_mod_poly_mullow(series, series, inverse, length, context);
    const std::vector<Integer> traces = series.coefficients(m);
    for (size_t i = 0; i < babies.size() && first + i <= m; ++i) {
      Integer& sum = sums[first + i];
      for (size_t k = 0; k < m; ++k)
        mpz_addmul(sum.get_mpz_t(), babies[i][k].get_mpz_t(), traces[k].get_mpz_t());
      sum %= q;
    }
  }
  return sums;
}

}  // namespace

// With g the result, k! g_k is the sum of i! f_i times (-shift)^(i - k) / (i - k)!, so one product
// gives all of them.
BigPolynomial shifted_roots(const BigPolynomial& f, uint32_t shift, const Integer& q) {
  const size_t n = f.size() - 1;
  CMCRT_REQUIRE(!f.empty() && q > n);
  BigPolynomial reversed(n + 1), exponential(n + 1), inverses(n + 1);
  Integer factorial = 1, power = 1;
  for (size_t i = 0; i <= n; ++i) {
    if (i > 0) factorial = factorial * i % q;
    reversed[n - i] = f[i] * factorial % q;
  }
  inverses[n] = inverse_mod(factorial, q);
  for (size_t i = n; i > 0; --i) inverses[i - 1] = inverses[i] * i % q;
  for (size_t i = 0; i <= n; ++i) {
    exponential[i] = power * inverses[i] % q;
    power = residue(-power * shift, q);
  }
  const ModularContext context(q);
  ModularPoly product(context);
  fmpz_mod_poly_mullow(product, ModularPoly(context, reversed), ModularPoly(context, exponential),
                       static_cast<slong>(n + 1), context);
  BigPolynomial g = product.coefficients(n + 1);
  std::ranges::reverse(g);
  for (size_t k = 0; k <= n; ++k) g[k] = g[k] * inverses[k] % q;
  return g;
}

// Newton's identities give each coefficient from those above it and the power sums.
BigPolynomial mapped_roots(const BigPolynomial& f, const BigPolynomial& map, const Integer& q,
                           const std::stop_token& stop) {
  const size_t m = f.size() - 1;
  CMCRT_REQUIRE(f.size() >= 2 && f.back() == 1 && map.size() <= m && q > m);
  const std::vector<Integer> sums = mapped_power_sums(f, map, q, stop);
  BigPolynomial g(m + 1);
  g[m] = 1;
  for (size_t t = 1; t <= m; ++t) {
    throw_if_stopped(stop);
    Integer sum;
    for (size_t i = 1; i <= t; ++i)
      mpz_addmul(sum.get_mpz_t(), sums[i].get_mpz_t(), g[m - t + i].get_mpz_t());
    g[m - t] = residue(-sum * inverse_mod(Integer(t), q), q);
  }
  return g;
}

}  // namespace cmcrt
