// The finished curve over F_q.
#pragma once

#include <optional>
#include <stop_token>
#include <vector>

#include "common/arith/integer.h"

namespace cmcrt {

/// y^2 = x^3 + a x + b over F_q, with q + 1 - trace points. j, a and b lie in [0, q).
struct Curve {
  Integer q, j, a, b, trace;
  /// Empty for a prime q. For q = p^e, the e + 1 coefficients of the monic f with F_q = F_p[z]/(f),
  /// from the constant term up; the digits of j, a and b in base p are then their coefficients.
  std::vector<Integer> field_polynomial{};

  [[nodiscard]] Integer order() const { return q + 1 - trace; }
  [[nodiscard]] Integer twist_order() const { return q + 1 + trace; }
  bool operator==(const Curve&) const = default;
};

/// The twist with invariant j that has q + 1 - trace points, or nullopt if j has none. The result
/// is a function of the arguments alone. Requires q > 3 prime, 0 <= j < q and 0 < trace^2 < 4q.
/// Throws Cancelled.
std::optional<Curve> twist_with_trace(const Integer& j, const Integer& q, const Integer& trace,
                                      const std::stop_token& stop = {});

}  // namespace cmcrt
