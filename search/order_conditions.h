// Prime orders, cofactors and cycles.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "common/text/message.h"
#include "common/work/scan.h"
#include "curves/equation.h"
#include "curves/style.h"

namespace cmcrt {

inline constexpr uint32_t kMostCofactor = 1 << 16;  ///< Also of the two cofactors' lcm.

/// Over a larger field, no cofactor times a prime of a modulus is an order, so congruences hold
/// without exception.
inline constexpr size_t kMostBitsOfExceptions = 50;

/// `exact`, or else the least h up to `most`, if n / h is prime; otherwise 0. With both 0, any n
/// will do, and it returns 1.
uint32_t cofactor_of(const Integer& n, uint32_t exact, uint32_t most);

/// A quick test, which is true only if a large n has a small prime factor.
bool has_small_factor(const Integer& n);

bool meets(const OrderConditions& conditions, const FieldRequest& field);

/// Such as "a prime order and a twist whose order is 4 times a prime".
std::string describe(const OrderConditions& conditions);

/// Adds the cofactors to the style's known factors, as trial division may stop short of them.
void hint_cofactors(const OrderConditions& conditions, CurveStyle& style);

/// The curve whose field and order are those of this one, swapped.
inline FieldRequest cycle_partner(const FieldRequest& field) {
  return {field.order(), 2 - field.trace};
}

/// Why congruences or Hasse's bound keep every curve over F_q from meeting the conditions, or
/// nullopt if they are not seen to. q = 0 stands for any large prime.
std::optional<Message> why_no_order(const OrderConditions& conditions, const Integer& q);

/// Whether the conditions keep the prime from dividing the order, or the twist's, in a large field.
bool excludes(uint32_t exact, uint32_t most, uint32_t prime);

/// A prime modulo whose powers no curve with CM by D over a large prime field meets the conditions,
/// or 0 if none is seen. Requires a cofactor.
uint64_t obstacle(const OrderConditions& conditions, int64_t D);

/// That in words, with the least cofactor that would do. Requires an obstacle.
Message why_never_met(const OrderConditions& conditions, int64_t D);

}  // namespace cmcrt
