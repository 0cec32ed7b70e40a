// y^2 = x^3 + a x + b over any F_q of characteristic above 3: its points, and the proof of its
// order.
#pragma once

#include <cstdint>
#include <optional>
#include <stop_token>
#include <vector>

#include "common/arith/finite_field.h"
#include "common/curve/curve.h"
#include "common/modular/modular_polynomial.h"

namespace cmcrt {

struct AffinePoint {
  FieldElement x, y;
};

struct Equation {
  FieldElement a, b;

  [[nodiscard]] FieldElement right_side(const FieldElement& x) const { return (x * x + a) * x + b; }
  /// Throws std::domain_error if the curve is singular.
  [[nodiscard]] FieldElement j() const { return a * a * a * 6912 / (a * a * a * 4 + b * b * 27); }
  /// Isomorphic if d is a square, and otherwise the quadratic twist.
  [[nodiscard]] Equation scaled(const FieldElement& d) const { return {a * d * d, b * d * d * d}; }
};

/// k P, or nullopt for the identity. Requires k > 0. Throws Cancelled.
std::optional<AffinePoint> point_multiple(const FiniteField& F, const Equation& E,
                                          const AffinePoint& P, const Integer& k,
                                          const std::stop_token& stop);

/// Whether E has q + 1 - trace points. It counts them for a small q. Otherwise points of E and of
/// its twist must bear the trace out, and refute each other twist's. Throws Cancelled.
bool has_trace(const FiniteField& F, const Equation& E, const Integer& trace,
               const std::stop_token& stop);

/// The curves with invariant j and that trace, up to isomorphism, with their order proved: at most
/// one, or two for trace 0. For a prime q it is that of twist_with_trace. Requires a trace prime to
/// q, or 0 with q prime. Throws Cancelled.
std::vector<Equation> equations_with_trace(const FiniteField& F, const FieldElement& j,
                                           const Integer& trace, const std::stop_token& stop);

/// R(x, Y), for a relation R over Z.
FiniteField::Polynomial specialized(const FiniteField& F, const Bivariate& R,
                                    const FieldElement& x);

Curve to_curve(const FiniteField& F, const Equation& E, const Integer& trace);

}  // namespace cmcrt
