// Arithmetic modulo the user's prime q, which may have thousands of bits.
#pragma once

#include <optional>
#include <vector>

#include "common/arith/integer.h"

namespace cmcrt {

/// F_q in Montgomery form, for long chains of products: no operation allocates. Results may alias
/// operands. It holds scratch space, so each thread needs its own.
class BigField {
 public:
  /// x R mod q, in [0, q), in as many limbs as q has. Equal vectors are equal elements.
  using Element = std::vector<mp_limb_t>;

  /// Requires q odd and above 1.
  explicit BigField(const Integer& q);

  [[nodiscard]] Element zero() const { return Element(size_); }
  [[nodiscard]] Element one() const { return element(1); }
  [[nodiscard]] Element element(const Integer& x) const;
  /// The representative in [0, q).
  Integer integer(const Element& x);

  [[nodiscard]] bool is_zero(const Element& x) const { return mpn_zero_p(x.data(), size_) != 0; }
  void add(Element& result, const Element& x, const Element& y) const;
  void subtract(Element& result, const Element& x, const Element& y) const;
  void multiply(Element& result, const Element& x, const Element& y);

 private:
  void reduce(Element& result);

  Integer q_;
  mp_size_t size_;
  Element modulus_;
  Element inverse_;  ///< -1/q mod R.
  std::vector<mp_limb_t> product_, quotient_, multiple_;
};

/// The Legendre symbol (a / q). Requires q an odd prime.
inline int legendre(const Integer& a, const Integer& q) {
  CMCRT_REQUIRE(q > 2 && residue(q, 2) == 1);
  return mpz_jacobi(a.get_mpz_t(), q.get_mpz_t());
}

/// a^exponent mod q, in [0, q). Requires exponent >= 0 and q > 0.
Integer power_mod(const Integer& a, const Integer& exponent, const Integer& q);

/// The lesser square root of a modulo q, or nullopt if there is none. Requires q an odd prime; a
/// is any integer. Takes O(lg q) products, whatever power of 2 divides q - 1.
std::optional<Integer> square_root(const Integer& a, const Integer& q);

/// The Baillie-PSW test: a proof below 2^64, and no composite is known to pass it.
bool is_probable_prime(const Integer& n);

/// The r >= 0 with r^2 = n, or nullopt if n is not a square.
std::optional<Integer> exact_square_root(const Integer& n);

}  // namespace cmcrt
