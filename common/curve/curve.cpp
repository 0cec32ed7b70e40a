// From a j-invariant to the one twist that has the requested number of points.
#include "common/curve/curve.h"

#include <vector>

#include "common/arith/big_field.h"
#include "common/curve/norm_equation.h"
#include "common/curve/trace_sign.h"
#include "common/error.h"

namespace cmcrt {
namespace {

// The trace of y^2 = x^3 + 1 (D = -3) or y^2 = x^3 + x (D = -4), among the traces of its twists.
// The first is the only one whose order 6 divides; the second is 2 mod 8, by Gauss.
Integer untwisted_trace(int64_t D, const Integer& q, const Integer& trace) {
  for (const Integer& t : associated_traces(D, q, trace)) {
    if (D == -3 ? residue(q + 1 - t, 6) == 0 : residue(t, 8) == 2) return t;
  }
  throw std::logic_error("no twist has the trace of the untwisted curve");
}

// The least c for which y^2 = x^3 + c (D = -3) or y^2 = x^3 + cx (D = -4) has the trace. Modulo q
// the trace is the Hasse invariant, which is proportional to c^((q - 1) / twists); and the traces
// of the twists differ mod q, as their quotients are the distinct roots of unity.
Integer least_coefficient(int64_t D, const Integer& q, const Integer& trace,
                          const std::stop_token& stop) {
  const unsigned twists = D == -3 ? 6 : 4;
  const Integer exponent = (q - 1) / twists;
  Integer character = untwisted_trace(D, q, trace);
  mpz_invert(character.get_mpz_t(), character.get_mpz_t(), q.get_mpz_t());
  character = residue(character * trace, q);
  const int symbol = power_mod(character, twists / 2, q) == 1 ? 1 : -1;
  for (Integer c = 1; c < q; ++c) {
    throw_if_stopped(stop);
    if (legendre(c, q) == symbol && power_mod(c, exponent, q) == character) return c;
  }
  throw std::logic_error("no twist has a trace that solves the norm equation");
}

std::optional<Curve> twist_with_automorphisms(Curve curve, const std::stop_token& stop) {
  const int64_t D = curve.j == 0 ? -3 : -4;
  if (!solves_norm_equation(D, curve.q, curve.trace)) return std::nullopt;
  (D == -3 ? curve.b : curve.a) = least_coefficient(D, curve.q, curve.trace, stop);
  if (trace_sign(curve, stop) != 1) return std::nullopt;
  return curve;
}

}  // namespace

std::optional<Curve> twist_with_trace(const Integer& j, const Integer& q, const Integer& trace,
                                      const std::stop_token& stop) {
  Curve curve{.q = q, .j = j, .a = 0, .b = 0, .trace = trace};
  const Integer k = residue(1728 - j, q);
  if (j == 0 || k == 0) return twist_with_automorphisms(curve, stop);

  curve.a = residue(3 * j * k, q);
  curve.b = residue(2 * j * k * k, q);
  const int sign = trace_sign(curve, stop);
  if (sign == 0) return std::nullopt;
  if (sign < 0) {
    Integer d = 2;
    while (legendre(d, q) != -1) ++d;
    curve.a = residue(curve.a * d * d, q);
    curve.b = residue(curve.b * d * d * d, q);
  }
  return curve;
}

}  // namespace cmcrt
