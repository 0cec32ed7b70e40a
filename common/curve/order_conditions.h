// Prime orders, cofactors and cycles.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "common/work/query.h"

namespace cmcrt {

/// Whether n is the cofactor times a prime. Any n will do for the cofactor 0.
bool has_cofactor(const Integer& n, uint32_t cofactor);

bool meets(const OrderConditions& conditions, const FieldRequest& field);

/// Such as "a prime order and a twist whose order is 4 times a prime".
std::string describe(const OrderConditions& conditions);

/// Adds the cofactors to the style's known factors, as trial division may stop short of them.
void hint_cofactors(const OrderConditions& conditions, CurveStyle& style);

/// The curve whose field and order are those of this one, swapped.
inline FieldRequest cycle_partner(const FieldRequest& field) {
  return {field.q + 1 - field.trace, 2 - field.trace};
}

/// Why congruences keep every curve with CM by D over a large prime field from meeting the
/// conditions, or nullopt if they are not seen to. Requires a cofactor.
std::optional<std::string> why_never_met(const OrderConditions& conditions, int64_t D);

}  // namespace cmcrt
