#include "common/arith/big_field.h"

#include <algorithm>

namespace cmcrt {
namespace {

// From this many limbs, two subquadratic products reduce faster than one row for each limb.
constexpr mp_size_t kLongReduction = 160;

BigField::Element to_limbs(const Integer& x, mp_size_t size) {
  BigField::Element limbs(size);
  std::copy_n(mpz_limbs_read(x.get_mpz_t()), mpz_size(x.get_mpz_t()), limbs.begin());
  return limbs;
}

// V_k(P, 1) mod q, where V_0 = 2, V_1 = P and V_(i+1) = P V_i - V_(i-1). Requires k > 0.
Integer lucas_v(const Integer& P, const Integer& k, const Integer& q) {
  CMCRT_REQUIRE(k > 0);
  BigField field(q);
  const BigField::Element two = field.element(2), first = field.element(P);
  BigField::Element low = two, high = first;
  const size_t trailing_zeros = mpz_scan1(k.get_mpz_t(), 0);
  for (size_t bit = bit_length(k); bit-- > 0;) {
    const bool set = mpz_tstbit(k.get_mpz_t(), bit) != 0;
    BigField::Element& sum = set ? low : high;
    BigField::Element& doubled = set ? high : low;
    if (bit >= trailing_zeros) {
      field.multiply(sum, low, high);
      field.subtract(sum, sum, first);
    }
    field.multiply(doubled, doubled, doubled);
    field.subtract(doubled, doubled, two);
  }
  return field.integer(low);
}

// Mueller's form of Cipolla's method, for q = 1 mod 4 and a square a != 0. When a r^2 - 4 is not a
// square, the roots of X^2 - r sqrt(a) X + 1 have norm 1 in F_(q^2), so their (q - 1)/2-th powers
// sum to +-r sqrt(a). That sum is V_((q-1)/4) of their squares, whose trace a r^2 - 2 is known.
Integer lucas_square_root(const Integer& a, const Integer& q) {
  Integer r = 1;
  while (legendre(a * r * r - 4, q) != -1) ++r;
  return residue(lucas_v(a * r * r - 2, q >> 2, q) * inverse_mod(r, q), q);
}

}  // namespace

BigField::BigField(const Integer& q)
    : q_(q),
      size_(static_cast<mp_size_t>(mpz_size(q.get_mpz_t()))),
      modulus_(to_limbs(q, size_)),
      product_(2 * size_),
      quotient_(2 * size_),
      multiple_(2 * size_) {
  CMCRT_REQUIRE(q > 1 && residue(q, 2) == 1);
  const Integer R = Integer(1) << (GMP_NUMB_BITS * size_);
  inverse_ = to_limbs(R - inverse_mod(q, R), size_);
}

BigField::Element BigField::element(const Integer& x) const {
  return to_limbs(residue(x << (GMP_NUMB_BITS * size_), q_), size_);
}

Integer BigField::integer(const Element& x) {
  std::ranges::fill(product_, 0);
  std::ranges::copy(x, product_.begin());
  Element plain = zero();
  reduce(plain);
  return from_words(plain);
}

void BigField::add(Element& result, const Element& x, const Element& y) const {
  const mp_limb_t carry = mpn_add_n(result.data(), x.data(), y.data(), size_);
  if (carry != 0 || mpn_cmp(result.data(), modulus_.data(), size_) >= 0) {
    mpn_sub_n(result.data(), result.data(), modulus_.data(), size_);
  }
}

void BigField::subtract(Element& result, const Element& x, const Element& y) const {
  if (mpn_sub_n(result.data(), x.data(), y.data(), size_) != 0) {
    mpn_add_n(result.data(), result.data(), modulus_.data(), size_);
  }
}

void BigField::multiply(Element& result, const Element& x, const Element& y) {
  if (&x == &y) {
    mpn_sqr(product_.data(), x.data(), size_);
  } else {
    mpn_mul_n(product_.data(), x.data(), y.data(), size_);
  }
  reduce(result);
}

// result = product_ / R mod q. As product_ < qR, adding a multiple of q below qR leaves less than
// 2q in the upper half, and one subtraction finishes.
void BigField::reduce(Element& result) {
  mp_limb_t* const product = product_.data();
  mp_limb_t carry = 0;
  if (size_ < kLongReduction) {
    // Each row clears one low limb, which then stores that row's carry.
    for (mp_size_t i = 0; i < size_; ++i) {
      product[i] = mpn_addmul_1(product + i, modulus_.data(), size_, product[i] * inverse_[0]);
    }
    carry = mpn_add_n(result.data(), product + size_, product, size_);
  } else {
    mpn_mul_n(quotient_.data(), product, inverse_.data(), size_);
    mpn_mul_n(multiple_.data(), quotient_.data(), modulus_.data(), size_);
    carry = mpn_add_n(product, product, multiple_.data(), 2 * size_);
    std::copy_n(product + size_, size_, result.begin());
  }
  if (carry != 0 || mpn_cmp(result.data(), modulus_.data(), size_) >= 0) {
    mpn_sub_n(result.data(), result.data(), modulus_.data(), size_);
  }
}

Integer power_mod(const Integer& a, const Integer& exponent, const Integer& q) {
  CMCRT_REQUIRE(exponent >= 0 && q > 0);
  Integer result;
  mpz_powm(result.get_mpz_t(), a.get_mpz_t(), exponent.get_mpz_t(), q.get_mpz_t());
  return result;
}

std::optional<Integer> square_root(const Integer& a, const Integer& q) {
  CMCRT_REQUIRE(q > 2 && is_probable_prime(q));
  const Integer square = residue(a, q);
  if (square == 0) return square;
  if (legendre(square, q) != 1) return std::nullopt;
  const Integer root =
      residue(q, 4) == 3 ? power_mod(square, (q + 1) >> 2, q) : lucas_square_root(square, q);
  return 2 * root < q ? root : Integer(q - root);
}

bool is_probable_prime(const Integer& n) {
  // Since GMP 6.2 the first 24 rounds are replaced by one Baillie-PSW test.
  return n > 1 && mpz_probab_prime_p(n.get_mpz_t(), 24) != 0;
}

std::optional<Integer> exact_square_root(const Integer& n) {
  if (mpz_perfect_square_p(n.get_mpz_t()) == 0) return std::nullopt;
  return Integer(sqrt(n));
}

}  // namespace cmcrt
