// Prime orders, cofactors and cycles.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "curves/equation.h"
#include "curves/style.h"

namespace cmcrt {

inline constexpr uint32_t kMostCofactor = 1 << 16;  ///< Also of the two cofactors' lcm.

/// What the order must be like.
struct OrderConditions {
  uint32_t cofactor = 0;        ///< The order is this times a prime; 0 for any order.
  uint32_t twist_cofactor = 0;  ///< Likewise for the quadratic twist.
  bool cycle = false;           ///< The order is a prime above 3, and the partner is wanted too.

  bool operator==(const OrderConditions&) const = default;
};

/// Whether n is the cofactor times a prime. Any n will do for the cofactor 0.
bool has_cofactor(const Integer& n, uint32_t cofactor);

bool meets(const OrderConditions& conditions, const FieldRequest& field);

/// Such as "a prime order and a twist whose order is 4 times a prime".
std::string describe(const OrderConditions& conditions);

/// Adds the cofactors to the style's known factors, as trial division may stop short of them.
void hint_cofactors(const OrderConditions& conditions, CurveStyle& style);

/// The curve whose field and order are those of this one, swapped.
inline FieldRequest cycle_partner(const FieldRequest& field) {
  return {field.order(), 2 - field.trace};
}

/// A prime modulo whose powers no curve with CM by D over a large prime field meets the conditions,
/// or 0 if none is seen. Requires a cofactor.
uint64_t obstacle(const OrderConditions& conditions, int64_t D);

/// That in words, with the least cofactor that would do. Requires an obstacle.
std::string why_never_met(const OrderConditions& conditions, int64_t D);

}  // namespace cmcrt
