// Exact arithmetic in K = Q[x]/(f).
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

#include "analysis/input/expression.h"

namespace cmcrt {

inline constexpr size_t kMaxFieldDegree = 100;
inline constexpr size_t kMaxFieldTextBits = 1 << 16;  ///< Of each coefficient that is typed.

class NumberField {
 public:
  /// A polynomial of lower degree than f.
  using Number = RationalPolynomial;

  /// Over K, from the constant term up.
  using Polynomial = std::vector<Number>;

  /// A whole multiple of a product.
  struct Term {
    int64_t scale;
    std::vector<Number> factors;
  };

  /// Q.
  NumberField() = default;
  /// Throws InputError unless the text is an irreducible polynomial within the limits.
  explicit NumberField(std::string_view text);

  [[nodiscard]] size_t degree() const { return f_.size() - 1; }
  /// With coprime integer coefficients.
  [[nodiscard]] const std::vector<Integer>& polynomial() const { return f_; }
  [[nodiscard]] const std::string& variable() const { return variable_; }

  /// One number, or several between brackets. Throws InputError, whose message begins with `name`.
  [[nodiscard]] std::vector<Number> parse(std::string_view name, std::string_view text) const;

  [[nodiscard]] Number sum(std::initializer_list<Term> terms) const;
  /// Requires y != 0.
  [[nodiscard]] Number quotient(const Number& x, const Number& y) const;
  /// The norm, up to its sign and primes of the leading coefficient of f.
  [[nodiscard]] Rational resultant(const Number& x) const;
  /// Monic.
  [[nodiscard]] RationalPolynomial minimal_polynomial(const Number& x) const;

  [[nodiscard]] bool is_integral(const Number& x) const {
    return std::ranges::all_of(minimal_polynomial(x),
                               [](const Rational& c) { return c.get_den() == 1; });
  }
  /// |disc f|, a multiple of the discriminant of K.
  [[nodiscard]] Integer discriminant() const;
  /// Whether K holds a square root of D < 0.
  [[nodiscard]] bool has_square_root(int64_t D) const;

  [[nodiscard]] Number value(const Polynomial& g, const Number& y) const;
  [[nodiscard]] Polynomial derivative(const Polynomial& g) const;
  /// The distinct roots in K. Requires a degree of at least 1.
  [[nodiscard]] std::vector<Number> roots(const Polynomial& g) const;

 private:
  /// The norm of g(Y - shift), over Q.
  [[nodiscard]] RationalPolynomial shifted_norm(const Polynomial& g, const Number& shift) const;
  /// The quotient and the remainder.
  [[nodiscard]] std::pair<Polynomial, Polynomial> divided(Polynomial f, const Polynomial& g) const;
  /// Monic. Requires g != 0.
  [[nodiscard]] Polynomial common_divisor(Polynomial f, Polynomial g) const;

  std::vector<Integer> f_{0, 1};
  std::string variable_;  ///< Empty for Q.
};

}  // namespace cmcrt
