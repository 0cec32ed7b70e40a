#include "analysis/fields/number_field.h"

#include <algorithm>

#include "analysis/input/polynomial_file.h"
#include "common/error.h"
#include "common/text/message_text.h"

#include "common/arith/flint_rational.h"

namespace cmcrt {
namespace {

Rational to_rational(const fmpq* x) { return {to_integer(&x->num), to_integer(&x->den)}; }

struct FmpqPoly : FlintRational<fmpq_poly_struct> {
  FmpqPoly() : FlintObject(fmpq_poly_init) {}
  template <class Coefficient>
  explicit FmpqPoly(const std::vector<Coefficient>& f) : FmpqPoly() {
    FlintRational<fmpq> x(fmpq_init);
    for (size_t i = f.size(); i-- > 0;) {
      fmpq_set_mpq(x, Rational(f[i]).get_mpq_t());
      fmpq_poly_set_coeff_fmpq(*this, static_cast<slong>(i), x);
    }
  }

  [[nodiscard]] RationalPolynomial coefficients() const {
    RationalPolynomial f((*this)->length);
    FlintRational<fmpq> x(fmpq_init);
    for (size_t i = 0; i < f.size(); ++i) {
      fmpq_poly_get_coeff_fmpq(x, *this, static_cast<slong>(i));
      f[i] = to_rational(x);
    }
    return f;
  }

  void multiply_modulo(const FmpqPoly& factor, const FmpqPoly& modulus) {
    fmpq_poly_mul(*this, *this, factor);
    fmpq_poly_rem(*this, *this, modulus);
  }
};

std::vector<RationalPolynomial> parse_typed(std::string_view name, std::string_view text,
                                            std::string& variable) {
  try {
    std::string plain = decoded_text(text);
    const size_t first = plain.find_first_not_of(" \n"), last = plain.find_last_not_of(" \n");
    if (first < last && plain[first] == '[' && plain[last] == ']') plain[first] = plain[last] = ' ';
    std::vector<RationalPolynomial> values = parse_expressions(plain, variable);
    for (const RationalPolynomial& f : values) {
      if (f.size() > kMaxFieldDegree + 1) {
        throw InputError("its degree is above " + std::to_string(kMaxFieldDegree));
      }
      const auto too_large = [](const Rational& x) {
        return std::max(bit_length(x.get_num()), bit_length(x.get_den())) > kMaxFieldTextBits;
      };
      if (std::ranges::any_of(f, too_large)) {
        throw InputError("a coefficient in it has more than 2^16 bits");
      }
    }
    return values;
  } catch (const InputError& error) {
    throw InputError(std::string(name) + " cannot be read: " + error.what());
  }
}

}  // namespace

NumberField::NumberField(std::string_view text) {
  const std::vector<RationalPolynomial> values = parse_typed("the field", text, variable_);
  if (values.size() != 1 || values.front().size() < 2) {
    throw InputError("the field must be given by one polynomial, such as x^2-5");
  }
  FmpzPoly f;
  fmpq_poly_get_numerator(f, FmpqPoly(values.front()));
  fmpz_poly_primitive_part(f, f);
  if (const slong least = f.least_factor_degree(); least < f->length - 1) {
    throw InputError("the polynomial of the field is reducible, with a factor of degree " +
                     std::to_string(least));
  }
  f_ = f.coefficients();
}

std::vector<NumberField::Number> NumberField::parse(std::string_view name,
                                                    std::string_view text) const {
  std::string variable = variable_;
  std::vector<Number> numbers = parse_typed(name, text, variable);
  if (variable != variable_) {
    throw InputError(std::string(name) + " has the variable " + excerpt(variable) +
                     "; give its polynomial with --field");
  }
  for (Number& x : numbers) x = sum({{1, {x}}});
  return numbers;
}

NumberField::Number NumberField::sum(std::initializer_list<Term> terms) const {
  const FmpqPoly f(f_);
  FmpqPoly total, product;
  for (const Term& term : terms) {
    fmpq_poly_set_si(product, term.scale);
    for (const Number& factor : term.factors) product.multiply_modulo(FmpqPoly(factor), f);
    fmpq_poly_add(total, total, product);
  }
  return total.coefficients();
}

NumberField::Number NumberField::quotient(const Number& x, const Number& y) const {
  CMCRT_REQUIRE(!y.empty());
  const FmpqPoly f(f_);
  FmpqPoly inverse;
  fmpq_poly_xgcd(FmpqPoly(), FmpqPoly(), inverse, f, FmpqPoly(y));
  inverse.multiply_modulo(FmpqPoly(x), f);
  return inverse.coefficients();
}

Rational NumberField::resultant(const Number& x) const {
  FlintRational<fmpq> value(fmpq_init);
  fmpq_poly_resultant(value, FmpqPoly(f_), FmpqPoly(x));
  return to_rational(value);
}

// The characteristic polynomial of multiplication by x is a power of it.
RationalPolynomial NumberField::minimal_polynomial(const Number& x) const {
  const FmpqPoly f(f_), generator(std::vector<int>{0, 1});
  FmpqPoly row(x), polynomial, repeated;
  if (x == Number{0, 1}) {
    fmpq_poly_make_monic(polynomial, f);
    return polynomial.coefficients();
  }
  const auto n = static_cast<slong>(degree());
  FlintRational<fmpq_mat_struct> matrix(fmpq_mat_init, n, n);
  for (slong i = 0; i < n; ++i, row.multiply_modulo(generator, f)) {
    for (slong k = 0; k < n; ++k) fmpq_poly_get_coeff_fmpq(fmpq_mat_entry(matrix, i, k), row, k);
  }
  fmpq_mat_charpoly(polynomial, matrix);
  fmpq_poly_derivative(repeated, polynomial);
  fmpq_poly_gcd(repeated, polynomial, repeated);
  fmpq_poly_div(polynomial, polynomial, repeated);
  return polynomial.coefficients();
}

Integer NumberField::discriminant() const {
  if (degree() == 1) return 1;
  Fmpz value;
  fmpz_poly_discriminant(value, FmpzPoly(f_));
  return abs(to_integer(value));
}

// Trager's test. Once f(x + s sqrt(D)) = A + B sqrt(D) has a squarefree norm A^2 - D B^2, that norm
// defines the algebra K[y]/(y^2 - D), which is a field unless D is a square in K.
bool NumberField::has_square_root(int64_t D) const {
  if (degree() % 2 != 0) return false;
  for (int64_t s = 1;; ++s) {
    std::vector<Integer> A, B;
    for (size_t i = f_.size(); i-- > 0;) {
      A.insert(A.begin(), f_[i]);
      B.insert(B.begin(), 0);
      for (size_t k = 0; k + 1 < A.size(); ++k) {
        A[k] += B[k + 1] * s * D;
        B[k] += A[k + 1] * s;
      }
    }
    FmpzPoly norm(A), other(B);
    fmpz_poly_sqr(norm, norm);
    fmpz_poly_sqr(other, other);
    fmpz_poly_scalar_mul_si(other, other, D);
    fmpz_poly_sub(norm, norm, other);
    if (fmpz_poly_is_squarefree(norm) != 0) return norm.least_factor_degree() < norm->length - 1;
  }
}

}  // namespace cmcrt
