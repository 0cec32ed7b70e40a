// Positive definite binary quadratic forms, which stand for the ideal classes of an order.
#pragma once

#include <cstdint>
#include <optional>

#include "cmcrt/results.h"

namespace cmcrt {

// Every function here returns a reduced form, so equal classes compare equal, and requires
// primitive forms with |D| <= 10^17, whose reduced a is below 2^28.

/// The class of (a, b, .). Requires b^2 = D mod 4a, a < 2^60, and |b| at most a few times a.
Form make_form(int64_t D, int64_t a, int64_t b);

inline Form principal_form(int64_t D) { return make_form(D, 1, D & 1); }

/// The class of one invertible ideal of prime norm ell, or nullopt if there is none.
std::optional<Form> prime_form(int64_t D, uint64_t ell);

/// Requires reduced forms of one discriminant.
Form compose(const Form& f, const Form& g);
Form inverse(const Form& f);
Form power(const Form& f, uint64_t exponent);

}  // namespace cmcrt
