// Checks what is claimed of a curve over a prime field: its order, its CM field and its ring.
#pragma once

#include <optional>
#include <stop_token>

#include "analysis/verify/finding.h"
#include "common/arith/integer.h"

namespace cmcrt {

/// y^2 = x^3 + ax + b over F_q has this order, and its endomorphism ring has discriminant D.
struct CurveClaim {
  Integer q, a, b, order;
  std::optional<Integer> D{};
  bool field_only = false;  ///< D is claimed to name the CM field, and no more.
  std::optional<Integer> j{};
};

struct Verification {
  /// Each of the last three takes q to be prime, and stands no better than the order does.
  Finding prime, order, cm_field, ring;
  /// What was found: the discriminant of the CM field, and the conductor of the ring in it.
  std::optional<Integer> D_K, conductor;

  [[nodiscard]] bool refuted() const {
    return order.standing == Standing::kFalse || cm_field.standing == Standing::kFalse ||
           ring.standing == Standing::kFalse;
  }
};

/// Throws InputError unless the claim is of an ordinary elliptic curve over a prime field, with its
/// own j, within the limits. D may pass 10^17 by squares of the primes up to 31. Throws Cancelled.
Verification verify(const CurveClaim& claim, const std::stop_token& stop = {});

}  // namespace cmcrt
