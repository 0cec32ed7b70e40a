// The members of NumberField that work with polynomials over it.
#include "analysis/fields/number_field.h"

#include "common/arith/flint_rational.h"

namespace cmcrt {

// After Trager. For a shift s that makes the norm of g(Y - s x) squarefree, its irreducible factors
// of the field's degree belong to the roots r of g, and are the minimal polynomials of r + s x.
std::vector<NumberField::Number> NumberField::roots(const Polynomial& g) const {
  CMCRT_REQUIRE(g.size() >= 2 && !g.back().empty());
  std::vector<Number> found;
  Polynomial simple = g;
  const auto n = static_cast<slong>(degree());
  for (int64_t s = 0;; ++s) {
    const Number shift = sum({{s, {Number{0, 1}}}});
    FmpzPoly norm;
    fmpq_poly_get_numerator(norm, FmpqPoly(shifted_norm(simple, shift)));
    if (n > 1 && fmpz_poly_is_squarefree(norm) == 0) {
      if (s == 1) simple = divided(simple, common_divisor(simple, derivative(simple))).first;
      continue;
    }
    FlintRational<fmpz_poly_factor_struct> factors(fmpz_poly_factor_init);
    fmpz_poly_factor(factors, norm);
    for (slong i = 0; i < factors->num; ++i) {
      if (factors->p[i].length != n + 1) continue;
      Polynomial image;  // The factor at Y + shift, by Horner's rule.
      for (slong k = n; k >= 0; --k) {
        image.insert(image.begin(), sum({{1, {Number{to_integer(factors->p[i].coeffs + k)}}}}));
        for (size_t e = 0; e + 1 < image.size(); ++e)
          image[e] = sum({{1, {image[e]}}, {1, {image[e + 1], shift}}});
      }
      found.push_back(sum({{-1, {common_divisor(simple, image).front()}}}));
    }
    return found;
  }
}

NumberField::Polynomial NumberField::derivative(const Polynomial& g) const {
  Polynomial result;
  for (size_t i = 1; i < g.size(); ++i) result.push_back(sum({{static_cast<int64_t>(i), {g[i]}}}));
  return result;
}

NumberField::Number NumberField::value(const Polynomial& g, const Number& y) const {
  Number total;
  for (size_t i = g.size(); i-- > 0;) total = sum({{1, {total, y}}, {1, {g[i]}}});
  return total;
}

// By interpolation at Y = 0, 1, 2, ... The resultant with a monic f is the norm.
RationalPolynomial NumberField::shifted_norm(const Polynomial& g, const Number& shift) const {
  RationalPolynomial result;
  if (degree() == 1) {
    for (const Number& c : g) result.push_back(c.empty() ? Rational() : c.front());
    return result;
  }
  FmpqPoly f(f_), total, basis(std::vector<int>{1});
  fmpq_poly_make_monic(f, f);
  FlintRational<fmpq> norm(fmpq_init), known(fmpq_init), scale(fmpq_init);
  for (int64_t y = 0; y <= static_cast<int64_t>((g.size() - 1) * degree()); ++y) {
    fmpq_poly_resultant(norm, f, FmpqPoly(value(g, sum({{y, {}}, {-1, {shift}}}))));
    fmpq_poly_evaluate_fmpz(known, total, Fmpz(y));
    fmpq_poly_evaluate_fmpz(scale, basis, Fmpz(y));
    fmpq_sub(norm, norm, known);
    fmpq_div(norm, norm, scale);
    FmpqPoly step;
    fmpq_poly_scalar_mul_fmpq(step, basis, norm);
    fmpq_poly_add(total, total, step);
    fmpq_poly_mul(basis, basis, FmpqPoly(std::vector<Integer>{-y, 1}));
  }
  return total.coefficients();
}

std::pair<NumberField::Polynomial, NumberField::Polynomial> NumberField::divided(
    Polynomial f, const Polynomial& g) const {
  Polynomial ratio(f.size() < g.size() ? 0 : f.size() - g.size() + 1);
  const Number inverse = quotient({1}, g.back());
  for (size_t i = ratio.size(); i-- > 0;) {
    ratio[i] = sum({{1, {f[i + g.size() - 1], inverse}}});
    for (size_t k = 0; k < g.size(); ++k) f[i + k] = sum({{1, {f[i + k]}}, {-1, {ratio[i], g[k]}}});
  }
  while (!f.empty() && f.back().empty()) f.pop_back();
  return {std::move(ratio), std::move(f)};
}

NumberField::Polynomial NumberField::common_divisor(Polynomial f, Polynomial g) const {
  while (!g.empty()) {
    g = divided(g, {g.back()}).first;
    f = divided(std::move(f), g).second;
    f.swap(g);
  }
  return f;
}

}  // namespace cmcrt
