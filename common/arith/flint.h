// The one place that includes FLINT, whose headers define macros such as `ulong` and differ
// between 2.9 and 3.x. Include this last, and only from source files.
#pragma once

#include "common/arith/integer.h"

#include <flint/flint.h>
#include <flint/fmpz.h>
#include <flint/fmpz_factor.h>
#include <flint/fmpz_mod.h>
#include <flint/fmpz_mod_poly.h>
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

}  // namespace cmcrt
