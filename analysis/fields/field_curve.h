// An elliptic curve over a number field, and its reductions at the primes of degree one.
#pragma once

#include <cstdint>
#include <string_view>

#include "analysis/fields/number_field.h"

namespace cmcrt {

/// The ideal (p, x - root).
struct DegreeOnePrime {
  uint64_t p = 0, root = 0;
};

/// y^2 = x^3 + a2 x^2 + a4 x + a6.
struct FieldCurve {
  NumberField::Number a2, a4, a6, j;
  /// Even. Above any other prime the curve has good reduction, and the field is unramified and is
  /// described by its polynomial.
  Integer bad_primes;

  /// The trace of Frobenius. Requires p < 2^62 prime to bad_primes.
  [[nodiscard]] int64_t trace(const DegreeOnePrime& prime) const;
};

/// From [a1, a2, a3, a4, a6], [a4, a6] or an equation. Throws InputError, whose message begins with
/// `name`.
FieldCurve parse_curve(const NumberField& K, std::string_view name, std::string_view text);

/// Some curve with the j-invariant in the text. Throws InputError.
FieldCurve parse_j_invariant(const NumberField& K, std::string_view text);

}  // namespace cmcrt
