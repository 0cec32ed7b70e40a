// The field of a claim, and elements of F_p[z]/(f) written as polynomials in any one variable.
#pragma once

#include <optional>
#include <stop_token>
#include <string>

#include "analysis/verify/verify.h"

namespace cmcrt {

/// The p of q = p^e. Throws InputError unless q is the size of a field within the limits.
Integer claimed_characteristic(const Integer& q);

/// Throws InputError unless f defines F_q. Requires a power q of a prime.
void check_field_polynomial(const std::vector<Integer>& f, const Integer& q);

struct ExtensionCurveText {
  std::string a, b;
  std::optional<std::string> j, field_polynomial;  ///< Elements of F_p need no polynomial.
};

/// Sets a, b, j and the field polynomial of a claim whose q is a higher power of some integer.
/// Throws InputError and Cancelled.
void read_extension_curve(const ExtensionCurveText& text, CurveClaim& claim,
                          const std::stop_token& stop);

}  // namespace cmcrt
