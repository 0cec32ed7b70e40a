// F_q for q = p^e, on FLINT's fq_default, for the few operations that follow the class polynomial.
//
// Outside this class an element is its code: the integer whose digits in base p are its
// coefficients. Every choice goes by codes, so that none depends on the version of FLINT.
#pragma once

#include <array>
#include <memory>
#include <optional>
#include <stop_token>
#include <vector>

#include "common/arith/integer.h"

namespace cmcrt {

/// The first irreducible polynomial of degree e, in the order of codes, from z^e + z on; from the
/// constant term up. Empty for a prime q. Requires an odd prime power. Throws Cancelled.
std::vector<Integer> field_polynomial(const Integer& q, const std::stop_token& stop = {});

/// The digits of a code, from the constant term up; none for 0.
std::vector<Integer> code_digits(Integer code, const Integer& p);

class FiniteField {
 public:
  /// It must not outlive its field.
  class Element {
   public:
    Element(const Element& other);
    Element(Element&& other) noexcept;
    Element& operator=(Element other) noexcept;
    ~Element();

    [[nodiscard]] Integer code() const;
    [[nodiscard]] bool is_zero() const;
    [[nodiscard]] bool is_square() const;  ///< True for 0.
    /// The root with the lesser code, or nullopt if there is none.
    [[nodiscard]] std::optional<Element> square_root() const;

    /// Requires exponent >= 0.
    [[nodiscard]] Element power(const Integer& exponent) const;

    bool operator==(const Element& y) const;
    Element operator+(const Element& y) const;
    Element operator-(const Element& y) const;
    Element operator*(const Element& y) const;
    Element operator/(const Element& y) const;  ///< Throws std::domain_error if y is 0.
    Element operator*(int64_t k) const;
    Element operator-() const { return *this * -1; }

   private:
    friend class FiniteField;
    explicit Element(const FiniteField& field);
    [[nodiscard]] std::vector<Integer> digits() const;

    const FiniteField* field_;
    std::array<uint64_t, 6> storage_{};  ///< An fq_default, whose headers this one must not bring.
  };

  using Polynomial = std::vector<Element>;  ///< From the constant term up.

  /// Requires an odd prime power q, and field_polynomial(q).
  FiniteField(const Integer& q, std::vector<Integer> polynomial);
  ~FiniteField();

  [[nodiscard]] const Integer& size() const { return q_; }
  [[nodiscard]] const Integer& characteristic() const { return p_; }
  [[nodiscard]] const std::vector<Integer>& polynomial() const { return polynomial_; }
  [[nodiscard]] bool is_prime() const { return polynomial_.empty(); }

  /// The image of an integer.
  Element operator()(const Integer& n) const;
  /// The image of a polynomial over Z.
  [[nodiscard]] Polynomial reduced(const std::vector<Integer>& f) const;
  /// Requires 0 <= code < q.
  [[nodiscard]] Element decode(const Integer& code) const;
  /// Element i of a list of them all: by code from 0 in a prime field, and otherwise from z, since
  /// a subfield may hold nothing that is sought.
  [[nodiscard]] Element listed(uint64_t i) const;
  [[nodiscard]] Element first_non_square() const;

  /// The distinct roots of f != 0, by increasing code.
  [[nodiscard]] std::vector<Element> roots(const Polynomial& f) const;
  /// One root of f, which should split; nullopt if it has none. Which root is frozen, as answers
  /// over extension fields depend on it. Throws Cancelled.
  [[nodiscard]] std::optional<Element> one_root(const Polynomial& f,
                                                const std::stop_token& stop) const;

 private:
  struct Context;
  class Poly;
  struct Access;

  Integer q_, p_;
  std::vector<Integer> polynomial_;
  std::unique_ptr<Context> context_;
};

using FieldElement = FiniteField::Element;

/// Replaces f by its quotient by X - x, and returns f(x). Requires a coefficient at least.
FieldElement divide_at(FiniteField::Polynomial& f, const FieldElement& x);

/// Whether a monic polynomial, from the constant term up, is irreducible modulo the prime p.
bool is_irreducible(const std::vector<Integer>& f, const Integer& p);

}  // namespace cmcrt
