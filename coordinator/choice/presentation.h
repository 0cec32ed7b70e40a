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
#include "coordinator/choice/cost_model.h"
#include "coordinator/choice/torsor.h"

namespace cmcrt {

struct Presentation {
  std::vector<Generator> generators;
  Tile tile;
  double seconds = 0;  ///< For the whole job, with the modular polynomials.
};

/// The relation x g1 + y g2 = 0.
struct Relation {
  int64_t x, y;
};

/// A basis (n, 0), (c, r) of the relations between two elements, with 0 <= c < n and r > 0.
std::pair<Relation, Relation> relation_basis(const AbelianGroup& group, const Element& g1,
                                             const Element& g2);

/// The ways found to enumerate the group `passes` times, cheapest first. Empty only if the primes
/// up to kMaxGenerator do not generate it. One is added that suits the requested subgroup.
std::vector<Presentation> presentations(const Torsor& torsor, const CostModel& model, double passes,
                                        std::optional<uint64_t> subgroup_order);

/// For the execution: the same, with generators of the prime norms that it allows.
using NormFilter = std::function<bool(uint32_t)>;
std::vector<Presentation> presentations_by(const NormFilter& allowed, const Torsor& torsor,
                                           const CostModel& model, double passes);

}  // namespace cmcrt
