// The conjugate at a reduced form is a 48th root of unity times f, f1 or f2 at its root tau (Yui
// and Zagier, "On the singular values of Weber modular functions").
#include "common/modular/weber_trace.h"

#include <cmath>
#include <complex>
#include <numbers>
#include <stdexcept>

#include "common/error.h"
#include "common/modular/cusp_value.h"

namespace cmcrt {
namespace {

constexpr int kFractionBits = 48;

/// Above exp(this), a value is q^(-1/48) to within exp(-23 this), and is found with MPFR. Below
/// it a double is good to 2^-38.
constexpr double kLargeNats = 8;

/// The real part of the conjugate, where |q^(-1/48)| = exp(nats).
double small_term(const Form& form, int64_t k, double nats) {
  using Complex = std::complex<double>;
  const Complex exponent(
      nats, std::numbers::pi * static_cast<double>(form.b) / static_cast<double>(48 * form.a));
  const Complex rotation(0, std::numbers::pi * static_cast<double>(k) / 24);
  const Complex root_q = std::exp(-24.0 * exponent);
  const Complex q = root_q * root_q;
  const bool is_f2 = form.a % 2 != 0;
  Complex value = is_f2 ? std::numbers::sqrt2 * std::exp(rotation - 2.0 * exponent)
                        : std::exp(rotation + exponent);
  Complex term = is_f2 ? q : form.c % 2 == 0 ? root_q : -root_q;
  for (; std::norm(term) > 1e-36; term *= q) value *= 1.0 + term;
  return value.real();
}

}  // namespace

int64_t weber_twist(const Form& form, int64_t D) {
  const int64_t a = form.a % 48, b = form.b % 48, c = form.c % 48;
  const int64_t k = b * (a % 2 == 0 ? a - c - a * c * c : a - c + a * a * c);
  const bool negate = (a % 2 != 0 || c % 2 != 0) && (D & 15) == 9;
  return (k + (negate ? 24 : 0)) % 48;
}

Integer weber_trace(const ClassGroup& group, const std::stop_token& stop) {
  const int64_t D = group.discriminant();
  CMCRT_REQUIRE((D & 7) == 1 && D % 3 != 0);
  const double top = std::numbers::pi * std::sqrt(static_cast<double>(-D)) / 48;
  Integer large;
  long double small = 0;
  group.for_each_form([&](const Form& form) {
    throw_if_stopped(stop);
    if (form.b < 0) return;  // The complex conjugate of its inverse's value.
    const int copies = form.b == form.a || form.a == form.c ? 1 : 2;
    const double nats = top / static_cast<double>(form.a);
    const int64_t k = weber_twist(form, D);
    if (form.a % 2 == 0 && nats > kLargeNats) {
      large += copies * CuspValues(D, 48 * form.a, kFractionBits).at(form.b + 2 * k * form.a).first;
    } else {
      small += copies * small_term(form, k, nats);
    }
  });
  CuspValues::free_constants();
  const Integer sum = large + Integer(std::ldexp(static_cast<double>(small), kFractionBits));
  const std::optional<Integer> trace = nearest_integer(sum, kFractionBits, 8);
  if (!trace) throw std::logic_error("the trace of Weber's invariant is not an integer");
  return *trace;
}

}  // namespace cmcrt
