#include "common/arith/finite_field.h"

#include <algorithm>
#include <stdexcept>

#include "common/arith/big_field.h"
#include "common/arith/prime_power.h"
#include "common/arith/word.h"
#include "common/arith/word_roots.h"

#include "common/arith/flint_fields.h"

namespace cmcrt {

std::vector<Integer> code_digits(Integer code, const Integer& p) {
  std::vector<Integer> digits;
  for (; code != 0; code /= p) digits.emplace_back(code % p);
  return digits;
}

bool is_irreducible(const std::vector<Integer>& f, const Integer& p) {
  const ModularContext prime(p);
  return fmpz_mod_poly_is_irreducible(ModularPoly(prime, f), prime) != 0;
}

std::vector<Integer> field_polynomial(const Integer& q, const std::stop_token& stop) {
  const auto [p, e] = as_power(q);
  CMCRT_REQUIRE(p > 2 && is_probable_prime(p));
  if (e == 1) return {};
  // For some p no z^e + c is irreducible, and they are too many to try.
  for (Integer code = q + p;; ++code) {
    throw_if_stopped(stop);
    if (std::vector<Integer> f = code_digits(code, p); is_irreducible(f, p)) return f;
  }
}

struct FiniteField::Context {
  Context(const Integer& p, const std::vector<Integer>& polynomial)
      : prime(p), modulus(prime, polynomial) {
    if (polynomial.empty()) {
      fq_default_ctx_init(field, Fmpz(p), 1, "z");
    } else {  // Left to itself, FLINT would build tables for a small field.
      fq_default_ctx_init_modulus_type(field, modulus, prime, "z",
                                       p.fits_ulong_p() ? FQ_DEFAULT_FQ_NMOD : FQ_DEFAULT_FQ);
    }
  }
  ~Context() { fq_default_ctx_clear(field); }

  ModularContext prime;
  ModularPoly modulus;
  fq_default_ctx_t field{};
};

/// Passes elements to FLINT's functions, whose last argument is the field.
struct FiniteField::Access {
  static fq_default_struct* value(const Element& x) {
    static_assert(sizeof(fq_default_struct) <= sizeof x.storage_);
    return reinterpret_cast<fq_default_struct*>(const_cast<uint64_t*>(x.storage_.data()));
  }
  template <class Other>
  static Other value(Other other) {
    return other;
  }

  template <class Function, class... Operands>
  static auto call(Function function, const Element& x, const Operands&... operands) {
    return function(value(x), value(operands)..., x.field_->context_->field);
  }

  template <class Function, class... Operands>
  static Element result(Function function, const Element& x, const Operands&... operands) {
    Element result(*x.field_);
    call(function, result, x, operands...);
    return result;
  }
};

class FiniteField::Poly {
 public:
  explicit Poly(const FiniteField& F, const Polynomial& f = {})
      : F_(F), context_(F.context_->field) {
    fq_default_poly_init(&value_, context_);
    for (size_t i = f.size(); i-- > 0;)
      fq_default_poly_set_coeff(&value_, i, Access::value(f[i]), context_);
  }
  Poly(const Poly&) = delete;
  Poly& operator=(const Poly&) = delete;
  ~Poly() { fq_default_poly_clear(&value_, context_); }

  operator fq_default_poly_struct*() { return &value_; }
  int64_t degree() { return fq_default_poly_degree(&value_, context_); }

  /// Requires degree 1.
  Element root() {
    CMCRT_REQUIRE(degree() == 1);
    Element constant(F_), leading(F_);
    fq_default_poly_get_coeff(Access::value(constant), &value_, 0, context_);
    fq_default_poly_get_coeff(Access::value(leading), &value_, 1, context_);
    return -constant / leading;
  }

  /// Sets this to base^exponent mod f, by Barrett's division. Requires a linear base, below f.
  void set_power(Poly& base, const Integer& exponent, Poly& f, const std::stop_token& stop) {
    const int64_t n = f.degree();
    CMCRT_REQUIRE(base.degree() == 1 && n > 1);
    Poly inverse(F_), quotient(F_);
    fq_default_poly_reverse(inverse, f, n + 1, context_);
    fq_default_poly_inv_series(inverse, inverse, n + 1, context_);
    fq_default_poly_set(*this, base, context_);
    for (size_t bit = bit_length(exponent) - 1; bit-- > 0;) {
      throw_if_stopped(stop);
      fq_default_poly_sqr(*this, *this, context_);
      if (mpz_tstbit(exponent.get_mpz_t(), bit) != 0)
        fq_default_poly_mul(*this, *this, base, context_);
      fq_default_poly_reverse(quotient, *this, 2 * n, context_);
      fq_default_poly_mullow(quotient, quotient, inverse, n, context_);
      fq_default_poly_reverse(quotient, quotient, n, context_);
      fq_default_poly_mullow(quotient, quotient, f, n, context_);
      fq_default_poly_sub_series(*this, *this, quotient, n, context_);
    }
  }

 private:
  const FiniteField& F_;
  const fq_default_ctx_struct* context_;
  fq_default_poly_struct value_{};
};

FieldElement::Element(const FiniteField& field) : field_(&field) {
  Access::call(fq_default_init, *this);
}

FieldElement::Element(const Element& other) : Element(*other.field_) {
  Access::call(fq_default_set, *this, other);
}

FieldElement::Element(Element&& other) noexcept : Element(*other.field_) {
  storage_.swap(other.storage_);
}

FieldElement::~Element() { Access::call(fq_default_clear, *this); }

FieldElement& FieldElement::operator=(Element other) noexcept {
  std::swap(field_, other.field_);
  storage_.swap(other.storage_);
  return *this;
}

std::vector<Integer> FieldElement::digits() const {
  std::vector<Integer> digits(std::max<size_t>(field_->polynomial_.size(), 2) - 1);
  Fmpz digit;
  for (size_t i = 0; i < digits.size(); ++i) {
    fq_default_get_coeff_fmpz(digit, Access::value(*this), i, field_->context_->field);
    digits[i] = to_integer(digit);
  }
  return digits;
}

Integer FieldElement::code() const {
  const std::vector<Integer> all = digits();
  Integer sum = all.back();
  for (size_t i = all.size() - 1; i-- > 0;) sum = sum * field_->p_ + all[i];
  return sum;
}

bool FieldElement::is_zero() const { return Access::call(fq_default_is_zero, *this) != 0; }

// An element is a square exactly when its norm is one.
bool FieldElement::is_square() const {
  if (field_->is_prime() || is_zero()) return legendre(code(), field_->p_) >= 0;
  const Context& context = *field_->context_;
  Fmpz norm;
  fmpz_mod_poly_resultant(norm, context.modulus, ModularPoly(context.prime, digits()),
                          context.prime);
  return legendre(to_integer(norm), field_->p_) > 0;
}

std::optional<FieldElement> FieldElement::square_root() const {
  if (!is_square()) return std::nullopt;
  const FiniteField& F = *field_;
  if (F.is_prime()) return F(cmcrt::square_root(code(), F.p_).value());
  return F.roots({-*this, F(0), F(1)}).at(0);
}

FieldElement FieldElement::power(const Integer& exponent) const {
  CMCRT_REQUIRE(exponent >= 0);
  return Access::result(fq_default_pow, *this, static_cast<const fmpz*>(Fmpz(exponent)));
}

bool FieldElement::operator==(const Element& y) const {
  return Access::call(fq_default_equal, *this, y) != 0;
}

FieldElement FieldElement::operator+(const Element& y) const {
  return Access::result(fq_default_add, *this, y);
}

FieldElement FieldElement::operator-(const Element& y) const {
  return Access::result(fq_default_sub, *this, y);
}

FieldElement FieldElement::operator*(const Element& y) const {
  return Access::result(fq_default_mul, *this, y);
}

FieldElement FieldElement::operator/(const Element& y) const {
  if (y.is_zero()) throw std::domain_error("division by zero in F_q");
  return *this * Access::result(fq_default_inv, y);
}

FieldElement FieldElement::operator*(int64_t k) const { return *this * (*field_)(k); }

FiniteField::FiniteField(const Integer& q, std::vector<Integer> polynomial)
    : q_(q),
      p_(polynomial.empty() ? q : as_power(q).base),
      polynomial_(std::move(polynomial)),
      context_(std::make_unique<Context>(p_, polynomial_)) {
  CMCRT_REQUIRE(p_ > 2 && is_probable_prime(p_));
  CMCRT_REQUIRE(is_prime() || integer_power(p_, polynomial_.size() - 1) == q_);
}

FiniteField::~FiniteField() = default;

FieldElement FiniteField::operator()(const Integer& n) const {
  Element result(*this);
  fq_default_set_fmpz(Access::value(result), Fmpz(n), context_->field);
  return result;
}

FiniteField::Polynomial FiniteField::reduced(const std::vector<Integer>& f) const {
  Polynomial image;
  image.reserve(f.size());
  for (const Integer& coefficient : f) image.push_back((*this)(coefficient));
  return image;
}

FieldElement FiniteField::decode(const Integer& code) const {
  CMCRT_REQUIRE(code >= 0 && code < q_);
  if (code < p_) return (*this)(code);
  Element result(*this);
  fq_default_set_fmpz_mod_poly(
      Access::value(result), ModularPoly(context_->prime, code_digits(code, p_)), context_->field);
  return result;
}

FieldElement FiniteField::listed(uint64_t i) const { return decode((p_ + i) % q_); }

FieldElement FiniteField::first_non_square() const {
  uint64_t i = 0;
  while (listed(i).is_square()) ++i;
  return listed(i);
}

// Prime fields go their own ways, as the lists of factors of FLINT 2.9's fq_default leak for them.
std::vector<FieldElement> FiniteField::roots(const Polynomial& f) const {
  CMCRT_REQUIRE(!std::ranges::all_of(f, &Element::is_zero));
  std::vector<Integer> codes;
  if (is_prime() && bit_length(p_) <= 62) {
    WordPolynomial words(f.size());
    std::ranges::transform(f, words.begin(), [](const Element& x) { return x.code().get_ui(); });
    for (const uint64_t root : cmcrt::roots(words, p_.get_ui())) codes.emplace_back(root);
  } else if (is_prime()) {
    std::vector<Integer> coefficients(f.size());
    std::ranges::transform(f, coefficients.begin(), &Element::code);
    const ModularContext& prime = context_->prime;
    fmpz_mod_poly_factor_t factors;
    fmpz_mod_poly_factor_init(factors, prime);
    fmpz_mod_poly_roots(factors, ModularPoly(prime, coefficients), /*with_multiplicity=*/0, prime);
    for (int64_t i = 0; i < factors->num; ++i)
      codes.push_back(residue(-to_integer(factors->poly[i].coeffs), p_));
    fmpz_mod_poly_factor_clear(factors, prime);
  } else {
    fq_default_poly_factor_t factors;
    fq_default_poly_factor_init(factors, context_->field);
    fq_default_poly_roots(factors, Poly(*this, f), /*with_multiplicity=*/0, context_->field);
    Poly linear(*this);
    for (int64_t i = fq_default_poly_factor_length(factors, context_->field); i-- > 0;) {
      fq_default_poly_factor_get_poly(linear, factors, i, context_->field);
      codes.push_back(linear.root().code());
    }
    fq_default_poly_factor_clear(factors, context_->field);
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
  // Each shift splits a polynomial that has roots with a chance above a third.
  constexpr unsigned kMostFruitlessShifts = 128;
  const fq_default_ctx_struct* const context = context_->field;
  Poly rest(*this, f), one(*this, {decode(1)}), part(*this);
  SeededRandom random(0);
  for (unsigned fruitless = 0; rest.degree() > 1 && fruitless < kMostFruitlessShifts; ++fruitless) {
    // The order of these two draws is part of the frozen sequence.
    const Element step = listed(0) * static_cast<int64_t>(random.next() >> 1);
    Poly shifted(*this, {decode(Integer(random.next()) % q_) + step, decode(1)});
    part.set_power(shifted, q_ / 2, rest, stop);
    fq_default_poly_sub(part, part, one, context);
    fq_default_poly_gcd(part, part, rest, context);
    if (part.degree() < 1 || part.degree() == rest.degree()) continue;
    fq_default_poly_swap(part, rest, context);
    fruitless = 0;
  }
  return rest.degree() == 1 ? std::optional(rest.root()) : std::nullopt;
}

FieldElement divide_at(FiniteField::Polynomial& f, const FieldElement& x) {
  CMCRT_REQUIRE(!f.empty());
  for (size_t i = f.size() - 1; i-- > 0;) f[i] = f[i] + f[i + 1] * x;
  FieldElement value = std::move(f.front());
  f.erase(f.begin());
  return value;
}

}  // namespace cmcrt
