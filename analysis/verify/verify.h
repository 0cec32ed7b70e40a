// Checks what is claimed of a curve over a finite field: its order, its CM field and its ring.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <stop_token>
#include <vector>

#include "analysis/verify/finding.h"
#include "common/arith/integer.h"

namespace cmcrt {

/// y^2 = x^3 + ax + b over F_q has this order, and its endomorphism ring has discriminant D. Of a
/// supersingular curve, D claims that it is the reduction of a curve with that ring.
struct CurveClaim {
  Integer q, a, b, order;
  std::optional<Integer> D{};
  bool field_only = false;  ///< D is claimed to name the CM field, and no more.
  std::optional<Integer> j{};
  /// For q = p^e, a monic irreducible polynomial as in Curve; a, b and j are then codes below q.
  std::vector<Integer> field_polynomial{};
};

/// H_D modulo the prime p, from the constant term up.
using ReducedClassPolynomial = std::function<std::vector<Integer>(int64_t D, const Integer& p)>;

struct Verification {
  /// Each of the last three takes p to be prime, and stands no better than the order does.
  Finding prime, order, cm_field, ring;
  /// What was found: the discriminant of the CM field, and the conductor of the ring in it.
  std::optional<Integer> D_K, conductor;
  bool supersingular = false;  ///< Then neither of those is set.

  [[nodiscard]] bool refuted() const {
    return order.standing == Standing::kFalse || cm_field.standing == Standing::kFalse ||
           ring.standing == Standing::kFalse;
  }
};

/// Throws InputError unless the claim is of an elliptic curve over a finite field, with its own j,
/// within the limits. D may pass 10^17 by squares of the primes up to 31. Without `H`, a D claimed
/// of a supersingular curve may stay undecided. Throws Cancelled.
Verification verify(const CurveClaim& claim, const ReducedClassPolynomial& H = {},
                    const std::stop_token& stop = {});

}  // namespace cmcrt
