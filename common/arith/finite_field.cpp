#include "common/arith/finite_field.h"

#include <algorithm>

#include "common/arith/big_field.h"
#include "common/arith/prime_power.h"
#include "common/arith/word.h"
#include "common/error.h"

#include "common/arith/flint_fields.h"

namespace cmcrt {
namespace {

// Each shift splits a polynomial that has roots with a chance above a third.
constexpr unsigned kMostFruitlessShifts = 128;

}  // namespace

std::vector<Integer> code_digits(Integer code, const Integer& p) {
  std::vector<Integer> digits;
  for (; code != 0; code /= p) digits.emplace_back(code % p);
  return digits;
}

std::vector<Integer> field_polynomial(const Integer& q, const std::stop_token& stop) {
  const auto [p, e] = as_power(q);
  if (e == 1) return {};
  const ModularContext prime(p);
  // For some p no z^e + c is irreducible, and they are too many to try.
  for (Integer code = q + p;; ++code) {
    throw_if_stopped(stop);
    std::vector<Integer> digits = code_digits(code, p);
    if (fmpz_mod_poly_is_irreducible(ModularPoly(prime, digits), prime) != 0) return digits;
  }
}

struct FiniteField::Context {
  Context(const Integer& p, const std::vector<Integer>& polynomial)
      : prime(p), modulus(prime, polynomial.empty() ? std::vector<Integer>{0, 1} : polynomial) {
    fq_ctx_init_modulus(field, modulus, prime, "z");
  }
  Context(const Context&) = delete;
  Context& operator=(const Context&) = delete;
  ~Context() { fq_ctx_clear(field); }

  ModularContext prime;
  ModularPoly modulus;
  fq_ctx_t field{};
};

/// An fq is an fmpz_poly.
struct FieldElement::Value {
  Flint<fmpz_poly_struct> x{fmpz_poly_init};
};

class FiniteField::Poly {
 public:
  explicit Poly(const FiniteField& field, const Polynomial& f = {})
      : field_(field), context_(field.context_->field) {
    fq_poly_init(&value_, context_);
    for (size_t i = f.size(); i-- > 0;) fq_poly_set_coeff(&value_, i, f[i].value_->x, context_);
  }
  Poly(const Poly&) = delete;
  Poly& operator=(const Poly&) = delete;
  ~Poly() { fq_poly_clear(&value_, context_); }

  operator fq_poly_struct*() { return &value_; }
  [[nodiscard]] int64_t degree() const { return value_.length - 1; }

  /// Sets this to base^exponent mod f. Requires base of a lower degree than f.
  void set_power(Poly& base, const Integer& exponent, Poly& f, const std::stop_token& stop) {
    Poly inverse(field_);
    fq_poly_reverse(inverse, f, f.degree() + 1, context_);
    fq_poly_inv_series_newton(inverse, inverse, f.degree() + 1, context_);
    fq_poly_set(*this, base, context_);
    for (size_t bit = bit_length(exponent) - 1; bit-- > 0;) {
      throw_if_stopped(stop);
      fq_poly_mulmod_preinv(*this, *this, *this, f, inverse, context_);
      if (mpz_tstbit(exponent.get_mpz_t(), bit) == 0) continue;
      fq_poly_mul_classical(*this, *this, base, context_);
      fq_poly_rem(*this, *this, f, context_);
    }
  }

 private:
  const FiniteField& field_;
  const fq_ctx_struct* context_;
  fq_poly_struct value_{};
};

FieldElement::Element(const FiniteField& field)
    : field_(&field), value_(std::make_unique<Value>()) {}
FieldElement::Element(const Element& other) : Element(*other.field_) {
  fmpz_poly_set(value_->x, other.value_->x);
}
FieldElement::Element(Element&& other) noexcept = default;
FieldElement::~Element() = default;

FieldElement& FieldElement::operator=(Element other) noexcept {
  field_ = other.field_;
  value_.swap(other.value_);
  return *this;
}

Integer FieldElement::code() const {
  Integer sum;
  for (int64_t i = value_->x->length; i-- > 0;)
    sum = sum * field_->p_ + to_integer(value_->x->coeffs + i);
  return sum;
}

bool FieldElement::is_zero() const { return value_->x->length == 0; }

// An element is a square exactly when its norm is one.
bool FieldElement::is_square() const {
  if (field_->is_prime() || is_zero()) return legendre(code(), field_->p_) >= 0;
  const Context& context = *field_->context_;
  ModularPoly x(context.prime, {});
  fmpz_mod_poly_set_fmpz_poly(x, value_->x, context.prime);
  Fmpz norm;
  fmpz_mod_poly_resultant(norm, context.modulus, x, context.prime);
  return legendre(to_integer(norm), field_->p_) > 0;
}

std::optional<FieldElement> FieldElement::square_root() const {
  if (!is_square()) return std::nullopt;
  const FiniteField& F = *field_;
  if (F.is_prime()) return F.decode(cmcrt::square_root(code(), F.p_).value());
  return F.roots({-*this, F(0), F(1)}).at(0);
}

bool FieldElement::operator==(const Element& y) const {
  return fmpz_poly_equal(value_->x, y.value_->x) != 0;
}

FieldElement FieldElement::operator+(const Element& y) const {
  Element result(*field_);
  fq_add(result.value_->x, value_->x, y.value_->x, field_->context_->field);
  return result;
}

FieldElement FieldElement::operator-(const Element& y) const {
  Element result(*field_);
  fq_sub(result.value_->x, value_->x, y.value_->x, field_->context_->field);
  return result;
}

FieldElement FieldElement::operator*(const Element& y) const {
  Element result(*field_);
  fq_mul(result.value_->x, value_->x, y.value_->x, field_->context_->field);
  return result;
}

FieldElement FieldElement::operator*(int64_t k) const {
  Element result(*field_);
  fq_mul_si(result.value_->x, value_->x, k, field_->context_->field);
  return result;
}

FieldElement FieldElement::operator/(const Element& y) const {
  if (y.is_zero()) throw std::domain_error("division by zero in F_q");
  Element inverse(*field_);
  fq_inv(inverse.value_->x, y.value_->x, field_->context_->field);
  return *this * inverse;
}

FiniteField::FiniteField(const Integer& q, std::vector<Integer> polynomial)
    : q_(q),
      p_(polynomial.empty() ? q : as_power(q).base),
      polynomial_(std::move(polynomial)),
      context_(std::make_unique<Context>(p_, polynomial_)) {}

FiniteField::~FiniteField() = default;

FieldElement FiniteField::decode(const Integer& code) const {
  Element result(*this);
  const std::vector<Integer> digits = code_digits(code, p_);
  for (size_t i = digits.size(); i-- > 0;)
    fmpz_poly_set_coeff_fmpz(result.value_->x, i, Fmpz(digits[i]));
  return result;
}

FieldElement FiniteField::listed(uint64_t i) const { return decode((p_ + i) % q_); }

FieldElement FiniteField::first_non_square() const {
  uint64_t i = 0;
  while (listed(i).is_square()) ++i;
  return listed(i);
}

std::vector<FieldElement> FiniteField::roots(const Polynomial& f) const {
  std::vector<Integer> codes;
  if (is_prime()) {
    std::vector<Integer> coefficients(f.size());
    std::ranges::transform(f, coefficients.begin(), &Element::code);
    const ModularContext& prime = context_->prime;
    fmpz_mod_poly_factor_t factors;
    fmpz_mod_poly_factor_init(factors, prime);
    fmpz_mod_poly_roots(factors, ModularPoly(prime, coefficients), /*with_multiplicity=*/1, prime);
    for (int64_t i = 0; i < factors->num; ++i) {
      codes.insert(codes.end(), factors->exp[i], residue(-to_integer(factors->poly[i].coeffs), p_));
    }
    fmpz_mod_poly_factor_clear(factors, prime);
  } else {
    fq_poly_factor_t factors;
    fq_poly_factor_init(factors, context_->field);
    fq_poly_roots(factors, Poly(*this, f), /*with_multiplicity=*/1, context_->field);
    for (int64_t i = 0; i < factors->num; ++i) {
      Element root(*this);
      fq_neg(root.value_->x, factors->poly[i].coeffs, context_->field);
      codes.insert(codes.end(), factors->exp[i], root.code());
    }
    fq_poly_factor_clear(factors, context_->field);
  }
  std::ranges::sort(codes);
  std::vector<Element> sorted;
  sorted.reserve(codes.size());
  for (const Integer& code : codes) sorted.push_back(decode(code));
  return sorted;
}

// Keeps the roots x at which x + s is a non-zero square, for a fixed sequence of shifts s.
std::optional<FieldElement> FiniteField::one_root(const Polynomial& f,
                                                  const std::stop_token& stop) const {
  const fq_ctx_struct* const context = context_->field;
  Poly rest(*this, f), one(*this, {decode(1)}), part(*this);
  SeededRandom random(0);
  for (unsigned fruitless = 0; rest.degree() > 1 && fruitless < kMostFruitlessShifts; ++fruitless) {
    Poly shifted(
        *this, {decode(Integer(random.next()) % q_) + listed(0) * (random.next() >> 1), decode(1)});
    part.set_power(shifted, q_ / 2, rest, stop);
    fq_poly_sub(part, part, one, context);
    fq_poly_gcd(part, part, rest, context);
    if (part.degree() < 1 || part.degree() == rest.degree()) continue;
    fq_poly_swap(part, rest, context);
    fruitless = 0;
  }
  if (rest.degree() != 1) return std::nullopt;
  Element constant(*this), leading(*this);
  fq_poly_get_coeff(constant.value_->x, rest, 0, context);
  fq_poly_get_coeff(leading.value_->x, rest, 1, context);
  return -constant / leading;
}

}  // namespace cmcrt
