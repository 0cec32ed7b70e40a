// FLINT's polynomials and matrices over Z and Q, kept apart from flint.h because few files need
// them. Include this last, and only from source files.
#pragma once

#include <algorithm>
#include <vector>

#include "common/arith/flint.h"

#include <flint/fmpq.h>
#include <flint/fmpq_mat.h>
#include <flint/fmpq_poly.h>
#include <flint/fmpz_lll.h>
#include <flint/fmpz_mat.h>
#include <flint/fmpz_poly_factor.h>

namespace cmcrt {

namespace flint_detail {
inline void release(fmpq* x) { fmpq_clear(x); }
inline void release(fmpq_mat_struct* x) { fmpq_mat_clear(x); }
inline void release(fmpq_poly_struct* x) { fmpq_poly_clear(x); }
inline void release(fmpz_mat_struct* x) { fmpz_mat_clear(x); }
inline void release(fmpz_poly_factor_struct* x) { fmpz_poly_factor_clear(x); }
}  // namespace flint_detail

template <class Struct>
using FlintRational = FlintObject<Struct, flint_detail::release>;

struct FmpzPoly : Flint<fmpz_poly_struct> {
  FmpzPoly() : FlintObject(fmpz_poly_init) {}
  /// From the constant term up.
  explicit FmpzPoly(const std::vector<Integer>& f) : FmpzPoly() {
    for (size_t i = f.size(); i-- > 0;) {
      fmpz_poly_set_coeff_fmpz(*this, static_cast<slong>(i), Fmpz(f[i]));
    }
  }

  [[nodiscard]] std::vector<Integer> coefficients() const {
    std::vector<Integer> f((*this)->length);
    for (size_t i = 0; i < f.size(); ++i) f[i] = to_integer((*this)->coeffs + i);
    return f;
  }

  /// The least degree of a factor over Q; its own if it is irreducible. Requires a degree >= 1.
  [[nodiscard]] slong least_factor_degree() const {
    CMCRT_REQUIRE((*this)->length >= 2);
    FlintRational<fmpz_poly_factor_struct> factors(fmpz_poly_factor_init);
    fmpz_poly_factor(factors, *this);
    slong least = (*this)->length - 1;
    for (slong i = 0; i < factors->num; ++i) least = std::min(least, factors->p[i].length - 1);
    return least;
  }
};

inline mpq_class to_rational(const fmpq* x) { return {to_integer(&x->num), to_integer(&x->den)}; }

struct FmpqPoly : FlintRational<fmpq_poly_struct> {
  FmpqPoly() : FlintObject(fmpq_poly_init) {}
  template <class Coefficient>
  explicit FmpqPoly(const std::vector<Coefficient>& f) : FmpqPoly() {
    FlintRational<fmpq> x(fmpq_init);
    for (size_t i = f.size(); i-- > 0;) {
      fmpq_set_mpq(x, mpq_class(f[i]).get_mpq_t());
      fmpq_poly_set_coeff_fmpq(*this, static_cast<slong>(i), x);
    }
  }

  [[nodiscard]] std::vector<mpq_class> coefficients() const {
    std::vector<mpq_class> f((*this)->length);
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

}  // namespace cmcrt
