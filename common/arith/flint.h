// The one place that includes FLINT, whose headers define macros such as `ulong` and differ
// between 2.9 and 3.x. Include this last, and only from source files.
#pragma once

#include <algorithm>
#include <vector>

#include "common/arith/integer.h"

#include <flint/flint.h>
#include <flint/fmpz.h>
#include <flint/fmpz_factor.h>
#include <flint/fmpz_mod.h>
#include <flint/fmpz_mod_poly.h>
#include <flint/fmpz_mod_poly_factor.h>
#include <flint/fmpz_poly.h>
#include <flint/nmod_poly.h>
#include <flint/nmod_poly_factor.h>
#include <flint/ulong_extras.h>

namespace cmcrt {

/// Owns one FLINT object, and converts to the pointer that FLINT's functions take.
template <class Struct, void (*kClear)(Struct*)>
class FlintObject {
 public:
  template <class... Parameters, class... Arguments>
  explicit FlintObject(void (*init)(Struct*, Parameters...), Arguments... arguments) {
    init(&value_, arguments...);
  }
  FlintObject(const FlintObject&) = delete;
  FlintObject& operator=(const FlintObject&) = delete;
  ~FlintObject() { kClear(&value_); }

  operator Struct*() { return &value_; }
  operator const Struct*() const { return &value_; }
  Struct* operator->() { return &value_; }
  const Struct* operator->() const { return &value_; }

 private:
  Struct value_{};
};

namespace flint_detail {
// FLINT's own functions may be static, so they cannot be arguments of a shared template.
inline void clear(fmpz* x) { fmpz_clear(x); }
inline void clear(fmpz_poly_struct* x) { fmpz_poly_clear(x); }
inline void clear(nmod_poly_struct* x) { nmod_poly_clear(x); }
inline void clear(nmod_poly_factor_struct* x) { nmod_poly_factor_clear(x); }
inline void clear(fmpz_mod_ctx_struct* x) { fmpz_mod_ctx_clear(x); }
inline void clear(fmpz_factor_struct* x) { fmpz_factor_clear(x); }
inline void clear(fmpz_comb_struct* x) { fmpz_comb_clear(x); }
inline void clear(fmpz_comb_temp_struct* x) { fmpz_comb_temp_clear(x); }
}  // namespace flint_detail

template <class Struct>
using Flint = FlintObject<Struct, flint_detail::clear>;

struct Fmpz : Flint<fmpz> {
  Fmpz() : FlintObject(fmpz_init) {}
  explicit Fmpz(const Integer& x) : Fmpz() { fmpz_set_mpz(*this, x.get_mpz_t()); }
};

inline Integer to_integer(const fmpz* x) {
  Integer result;
  fmpz_get_mpz(result.get_mpz_t(), x);
  return result;
}

/// The tree of products of some primes, to go from an integer to its residues and back.
struct PrimeTree {
  explicit PrimeTree(const std::vector<mp_limb_t>& primes)
      : comb(fmpz_comb_init, primes.data(), static_cast<slong>(primes.size())),
        scratch(fmpz_comb_temp_init, comb.operator->()) {}
  Flint<fmpz_comb_struct> comb;
  Flint<fmpz_comb_temp_struct> scratch;
};

// Polynomials are given from the constant term up.

struct NmodPoly : Flint<nmod_poly_struct> {
  explicit NmodPoly(uint64_t p, const std::vector<uint64_t>& f = {})
      : FlintObject(nmod_poly_init, p) {
    for (size_t i = f.size(); i-- > 0;) nmod_poly_set_coeff_ui(*this, static_cast<slong>(i), f[i]);
  }
};

struct ModularContext : Flint<fmpz_mod_ctx_struct> {
  explicit ModularContext(const Integer& p)
      : FlintObject(fmpz_mod_ctx_init, static_cast<const fmpz*>(Fmpz(p))) {}
};

/// The context must outlive it.
class ModularPoly {
 public:
  explicit ModularPoly(const ModularContext& context, const std::vector<Integer>& f = {})
      : context_(context) {
    fmpz_mod_poly_init(&value_, context_);
    for (size_t i = f.size(); i-- > 0;)
      fmpz_mod_poly_set_coeff_fmpz(&value_, static_cast<slong>(i), Fmpz(f[i]), context_);
  }
  ModularPoly(const ModularPoly&) = delete;
  ModularPoly& operator=(const ModularPoly&) = delete;
  ~ModularPoly() { fmpz_mod_poly_clear(&value_, context_); }

  operator fmpz_mod_poly_struct*() { return &value_; }
  operator const fmpz_mod_poly_struct*() const { return &value_; }

  /// At least `length` of them.
  [[nodiscard]] std::vector<Integer> coefficients(size_t length = 0) const {
    std::vector<Integer> f(std::max<size_t>(length, value_.length));
    for (slong i = 0; i < value_.length; ++i) f[i] = to_integer(value_.coeffs + i);
    return f;
  }

 private:
  const ModularContext& context_;
  fmpz_mod_poly_struct value_{};
};

}  // namespace cmcrt
