// Bounds on the integers in a decomposition of the tower.
//
// The coefficients of V are about the product of the orbits' traces, each as large as its orbit's
// largest value. In W one trace gives way to that orbit's own decomposition. So a decomposition is
// as high as the worst path down the tower, and a tower that halves first is far lower than a class
// polynomial. For j with two levels these are the paper's (33) and (34), and proven. For other
// invariants they are heuristic, which the spare bits of the CRT make safe.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "coordinator/choice/class_sizes.h"

namespace cmcrt {

/// A listed class, by its number in the tower.
struct Placed {
  uint32_t number;
  double bits;

  auto operator<=>(const Placed&) const = default;  // NOLINT(modernize-use-nullptr)
};

/// lg of a bound on the decomposition of the first `depth` levels of the tower. Requires `placed`
/// sorted.
double decomposition_height(std::span<const Placed> placed, const ClassSizes& sizes,
                            std::span<const uint32_t> tower, size_t depth);

}  // namespace cmcrt
