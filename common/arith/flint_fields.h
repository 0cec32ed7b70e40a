// FLINT's finite fields, kept apart from flint.h as few files need them. Include this last.
#pragma once

#include <vector>

#include "common/arith/flint.h"

#include <flint/fmpz_mod_poly_factor.h>
#include <flint/fq.h>
#include <flint/fq_poly.h>
#include <flint/fq_poly_factor.h>

namespace cmcrt {

struct ModularContext : Flint<fmpz_mod_ctx_struct> {
  explicit ModularContext(const Integer& p)
      : FlintObject(fmpz_mod_ctx_init, static_cast<const fmpz*>(Fmpz(p))) {}
};

/// The context must outlive it.
class ModularPoly {
 public:
  ModularPoly(const ModularContext& context, const std::vector<Integer>& coefficients)
      : context_(context) {
    fmpz_mod_poly_init(&value_, context_);
    for (size_t i = coefficients.size(); i-- > 0;) {
      fmpz_mod_poly_set_coeff_fmpz(&value_, i, Fmpz(coefficients[i]), context_);
    }
  }
  ModularPoly(const ModularPoly&) = delete;
  ModularPoly& operator=(const ModularPoly&) = delete;
  ~ModularPoly() { fmpz_mod_poly_clear(&value_, context_); }

  operator fmpz_mod_poly_struct*() { return &value_; }
  operator const fmpz_mod_poly_struct*() const { return &value_; }

 private:
  const ModularContext& context_;
  fmpz_mod_poly_struct value_{};
};

}  // namespace cmcrt
