#include "analysis/fields/field_curve.h"

#include <string>
#include <vector>

#include "analysis/input/polynomial_file.h"
#include "common/arith/word.h"
#include "common/error.h"
#include "common/text/message.h"
#include "common/text/message_text.h"
#include "curves/point_count.h"

namespace cmcrt {
namespace {

using Number = NumberField::Number;

uint64_t reduce_number(const Number& x, const DegreeOnePrime& prime) {
  const uint64_t p = prime.p;
  uint64_t value = 0;
  for (size_t i = x.size(); i-- > 0;) {
    uint64_t term = residue(x[i].get_num(), p);
    if (x[i].get_den() != 1)
      term = multiply_mod(term, inverse_mod(residue(x[i].get_den(), p), p), p);
    value = (multiply_mod(value, prime.root, p) + term) % p;
  }
  return value;
}

/// Refuses the field of Sage's sentence, unless it is Q or K.
void check_stated_field(const NumberField& K, std::string_view name, std::string_view text) {
  constexpr std::string_view kOver = " over ", kPolynomial = "with defining polynomial ";
  const size_t over = text.find(kOver);
  if (over == std::string_view::npos) return;
  const std::string_view field = text.substr(over + kOver.size());
  if (field.starts_with("Rational Field")) return;
  const size_t at = field.find(kPolynomial);
  if (!field.starts_with("Number Field") || at == std::string_view::npos ||
      field.find(kOver) != std::string_view::npos)
    throw InputError(std::string(name) + " must be over Q or an absolute number field, not " +
                     excerpt(field));
  const std::string_view polynomial = field.substr(at + kPolynomial.size());
  if (NumberField(polynomial.substr(0, polynomial.find(" with "))).polynomial() != K.polynomial())
    throw OptionError(
        std::string(name) +
        " is over a number field: give its polynomial with {field}, in the variable "_message
        "of the coefficients");
}

/// [a1, a2, a3, a4, a6] as text, from such as "y^2 + y = x^3 - x^2 - 10*x - 20", which may be
/// within Sage's sentence.
std::string invariants_of_equation(std::string_view name, std::string_view text) {
  constexpr std::string_view kOpening = "defined by";
  if (const size_t at = text.find(kOpening); at != std::string_view::npos)
    text.remove_prefix(at + kOpening.size());
  std::string equation = decoded_text(text.substr(0, text.find(" over ")));
  std::erase_if(equation, [](char c) { return c == ' ' || c == '\n'; });
  // Each monomial, and its coefficient on the left less that on the right.
  std::vector<std::pair<std::string, std::string>> sums;
  for (const char* monomial : {"y^2", "x^3", "x*y", "xy", "x^2", "y", "x", ""})
    sums.emplace_back(monomial, "0");
  const char* sign = "+(";
  int depth = 0;
  for (size_t start = 0, i = 0; i <= equation.size(); ++i) {
    depth += equation[i] == '(' ? 1 : equation[i] == ')' ? -1 : 0;
    const bool ends_term =
        i == equation.size() || equation[i] == '=' ||
        (depth == 0 && i > start &&
         std::string_view("+-*/^").find(equation[i - 1]) == std::string_view::npos &&
         (equation[i] == '+' || equation[i] == '-'));
    if (!ends_term) continue;
    std::string term = equation.substr(start, i - start);
    auto& [monomial, sum] =
        *std::ranges::find_if(sums, [&](const auto& each) { return term.ends_with(each.first); });
    term.resize(term.size() - monomial.size());
    if (!monomial.empty() &&
        (term.empty() || term.back() == '+' || term.back() == '-' || term.back() == '*'))
      term += '1';
    sum += sign + term + ")";
    if (equation[i] == '=') sign = "-(";
    start = equation[i] == '=' ? i + 1 : i;
  }
  if (sums[0].second != "0+(1)" || sums[1].second != "0-(1)" ||
      std::ranges::count(equation, '=') != 1)
    throw InputError(std::string(name) + " must be an equation y^2 + ... = x^3 + ...");
  return sums[2].second + "+" + sums[3].second + ",-(" + sums[4].second + ")," + sums[5].second +
         ",-(" + sums[6].second + "),-(" + sums[7].second + ")";
}

/// With a discriminant of 0, only the coefficients are filled in.
FieldCurve completed(const NumberField& K, const Number& a2, const Number& a4, const Number& a6) {
  FieldCurve E{a2, a4, a6, {}, 0};
  const Number discriminant = K.sum({{1, {a2, a2, a4, a4}},
                                     {-4, {a4, a4, a4}},
                                     {-4, {a2, a2, a2, a6}},
                                     {18, {a2, a4, a6}},
                                     {-27, {a6, a6}}});
  if (discriminant.empty()) return E;
  const Number c = K.sum({{1, {a2, a2}}, {-3, {a4}}});
  E.j = K.quotient(K.sum({{256, {c, c, c}}}), discriminant);
  E.bad_primes =
      abs(2 * K.polynomial().back() * K.discriminant() * K.resultant(discriminant).get_num());
  for (const Number* coefficient : {&a2, &a4, &a6}) {
    for (const Rational& x : *coefficient) E.bad_primes = lcm(E.bad_primes, x.get_den());
  }
  return E;
}

}  // namespace

int64_t FieldCurve::trace(const DegreeOnePrime& prime) const {
  CMCRT_REQUIRE(residue(bad_primes, prime.p) != 0);
  return frobenius_trace(reduce_number(a2, prime), reduce_number(a4, prime),
                         reduce_number(a6, prime), prime.p);
}

FieldCurve parse_curve(const NumberField& K, std::string_view name, std::string_view text) {
  check_stated_field(K, name, text);
  std::vector<Number> a =
      K.parse(name, text.find('=') == std::string_view::npos ? std::string(text)
                                                             : invariants_of_equation(name, text));
  if (a.size() == 2) a.insert(a.begin(), 3, {});
  if (a.size() != 5) {
    throw InputError(std::string(name) + " must be [a1,a2,a3,a4,a6] or [a4,a6], not a list of " +
                     std::to_string(a.size()));
  }
  // Completing the square, and scaling x by 4, changes nothing away from 2.
  FieldCurve E = completed(K, K.sum({{1, {a[0], a[0]}}, {4, {a[1]}}}),
                           K.sum({{8, {a[0], a[2]}}, {16, {a[3]}}}),
                           K.sum({{16, {a[2], a[2]}}, {64, {a[4]}}}));
  if (E.bad_primes == 0) throw InputError(std::string(name) + " is singular");
  return E;
}

FieldCurve parse_j_invariant(const NumberField& K, std::string_view text) {
  const std::vector<Number> values = K.parse("j", text);
  if (values.size() != 1) throw InputError("j must be one number");
  const Number& j = values.front();
  const Number k = K.sum({{1728, {}}, {-1, {j}}});
  if (j.empty()) return completed(K, {}, {}, {1});
  if (k.empty()) return completed(K, {}, {1}, {});
  return completed(K, {}, K.sum({{3, {j, k}}}), K.sum({{2, {j, k, k}}}));
}

}  // namespace cmcrt
