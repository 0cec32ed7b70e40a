// y^2 = x^3 + a x + b over any F_q of characteristic above 3, and its points.
#pragma once

#include <optional>
#include <stop_token>
#include <vector>

#include "common/arith/finite_field.h"

namespace cmcrt {

/// A field and a trace of Frobenius: the curves over F_q with q + 1 - trace points.
struct FieldRequest {
  Integer q, trace;

  [[nodiscard]] Integer order() const { return q + 1 - trace; }
  bool operator==(const FieldRequest&) const = default;
};

struct AffinePoint {
  FieldElement x, y;
};

struct Equation {
  FieldElement a, b;

  [[nodiscard]] FieldElement right_side(const FieldElement& x) const { return (x * x + a) * x + b; }
  [[nodiscard]] bool is_singular() const { return (a * a * a * 4 + b * b * 27).is_zero(); }
  /// Throws std::domain_error if the curve is singular.
  [[nodiscard]] FieldElement j() const { return a * a * a * 6912 / (a * a * a * 4 + b * b * 27); }
  /// Isomorphic if d is a square, and otherwise the quadratic twist.
  [[nodiscard]] Equation scaled(const FieldElement& d) const { return {a * d * d, b * d * d * d}; }
};

inline bool is_supersingular(const FiniteField& F, const Integer& trace) {
  return trace % F.characteristic() == 0;
}

/// A curve with this j: y^2 = x^3 + 1, or x^3 + x, or x^3 + 3jk x + 2jk^2 with k = 1728 - j.
Equation equation_of(const FiniteField& F, const FieldElement& j);

Curve to_curve(const FiniteField& F, const Equation& E, const Integer& trace);

/// k P, or nullopt for the identity. Requires k > 0, and P on E. Throws Cancelled.
std::optional<AffinePoint> point_multiple(const FiniteField& F, const Equation& E,
                                          const AffinePoint& P, const Integer& k,
                                          const std::stop_token& stop);

/// Those t for which q + 1 - t kills P. Requires P on E. Throws Cancelled.
std::vector<Integer> traces_that_kill(const FiniteField& F, const Equation& E, const AffinePoint& P,
                                      const std::vector<Integer>& traces,
                                      const std::stop_token& stop);

}  // namespace cmcrt
