#include "analysis/fields/number_field.h"

#include <algorithm>

#include "analysis/input/polynomial_file.h"
#include "common/error.h"
#include "common/text/literal.h"
#include "common/text/message.h"
#include "common/text/message_text.h"

#include "common/arith/flint_rational.h"

namespace cmcrt {
namespace {

/// The inside of a list in brackets or parentheses, perhaps within a call such as ellinit(...).
std::string_view list_inside(std::string_view text) {
  for (int layer = 0; layer < 2; ++layer) {
    text.remove_prefix(std::min(text.size(), text.find_first_not_of(" \n")));
    text = text.substr(0, text.find_last_not_of(" \n;") + 1);
    size_t open = 0;
    for (const std::string_view call : {"EllipticCurve(", "ellinit("}) {
      if (text.starts_with(call)) open = call.size() - 1;
    }
    const bool round = text.substr(open).starts_with('(') && text.ends_with(')');
    // (1 + x) * (1 - x) is no list.
    size_t close = open;
    for (int depth = 0; round && close < text.size(); ++close) {
      if ((depth += text[close] == '(' ? 1 : text[close] == ')' ? -1 : 0) == 0) break;
    }
    if ((round && close + 1 == text.size() && text.find(',') != std::string_view::npos) ||
        (text.starts_with('[') && text.ends_with(']')))
      text = text.substr(open + 1, text.size() - open - 2);
  }
  return text;
}

std::vector<RationalPolynomial> parse_typed(std::string_view name, std::string_view text,
                                            std::string& variable, const Inverter& inverter = {}) {
  try {
    const std::string plain = decoded_text(text);
    refuse_scientific_notation(plain);
    if (const std::optional<Integer> n = as_openssl_prints(plain); n && *n != 0)
      return {RationalPolynomial{*n}};
    std::vector<RationalPolynomial> values =
        parse_expressions(list_inside(plain), variable, inverter);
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
    throw OptionError(std::string(name) + " cannot be read: " + message_of(error));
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
  const auto inverter = [&](const RationalPolynomial& x) {
    if (variable != variable_) return x;  // It is refused below.
    const Number divisor = sum({{1, {x}}});
    if (divisor.empty()) throw InputError("it divides by zero");
    return quotient({1}, divisor);
  };
  std::vector<Number> numbers = parse_typed(name, text, variable, inverter);
  if (variable != variable_) {
    throw OptionError(std::string(name) + " has the variable " + excerpt(variable) +
                      "; give its polynomial with {field}"_message);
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

bool NumberField::has_square_root(int64_t D) const {
  return degree() % 2 == 0 && !roots({Number{-D}, {}, {1}}).empty();
}

}  // namespace cmcrt
