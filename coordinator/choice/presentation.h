// Chooses the generators that enumerate the group, and the tile that they fill.
//
// A worker cannot tell an ideal from its conjugate, so it learns the direction of each generator
// from a relation. A grid is used only where every relation decides; else the enumeration is the
// paper's plain walk, whose orbits are right only for subgroups of its form (9).
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "common/work/plan.h"
#include "coordinator/choice/galois_group.h"

namespace cmcrt {

struct Presentation {
  std::vector<Generator> generators;
  Tile tile;
  double seconds = 0;  ///< For the whole job, with the modular polynomials.
};

/// The relation x g1 + y g2 = 0.
struct PairRelation {
  int64_t x, y;
};

/// A basis (n, 0), (c, r) of the relations between two elements, with 0 <= c < n and r > 0.
std::pair<PairRelation, PairRelation> relation_basis(const AbelianGroup& group, const Element& g1,
                                                     const Element& g2);

struct PresentationRules {
  std::function<bool(uint32_t)> allows;  ///< A generator of that prime norm.
  std::function<double(std::span<const Generator>, const Tile&)> seconds;
  std::optional<uint64_t> subgroup_order{};  ///< One presentation is added that suits it.
};

/// The ways found to enumerate the group, cheapest first. Empty only if the allowed primes up to
/// kMaxGenerator do not generate it.
std::vector<Presentation> presentations(const GaloisGroup& galois, const PresentationRules& rules);

}  // namespace cmcrt
