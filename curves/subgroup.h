// The subgroup that a curve's generator spans, and its embedding degree: the least k for which its
// prime order divides q^k - 1.
#pragma once

#include <stop_token>

#include "curves/equation.h"
#include "curves/style.h"

namespace cmcrt {
inline constexpr uint64_t kMostEmbeddingBound = 1'000'000;  ///< That of the highest effort.

/// All of some number that lies at the primes of one embedding degree.
struct PairingPart {
  uint64_t degree;
  Integer divisor;
};

/// The parts of n >= 1 with a degree up to the bound, by increasing degree. This takes gcds, and no
/// factoring.
std::vector<PairingPart> pairing_parts(const Integer& q, Integer n, uint64_t bound);

/// Whether a part is too large to have a small degree by chance.
inline bool is_by_design(const PairingPart& part) { return bit_length(part.divisor) > 40; }

/// The style's effort, or the default for this field.
unsigned effort_for(const CurveStyle& style, const Integer& q);

/// Sets the factors of the order and the subgroup, by the rule of docs/curves.md. Requires an
/// effort above 0. Throws Cancelled.
GroupFacts choose_subgroup(const FieldRequest& field, const CurveStyle& style,
                           const std::stop_token& stop);

/// Sets the embedding degree, and lowers its bound, to what holds for every prime of the subgroup.
void set_embedding_degree(const Integer& q, GroupFacts& facts);

}  // namespace cmcrt
