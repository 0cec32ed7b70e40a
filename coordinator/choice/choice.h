// FROZEN, with all of this folder: the choice of the invariant and of the chain of subgroups.
//
// These decide which root of the class polynomial becomes the curve, and a problem keeps its curve
// for ever. So nothing here may change what `choose` returns for a problem that it has once met.
// The execution (coordinator/planner/) starts from that result, and may be tuned freely. It may
// call the mathematics here, but has prices of its own: tests/layout_test.py keeps the two apart.
#pragma once

#include <array>
#include <memory>
#include <stop_token>

#include "common/classgroup/class_group.h"
#include "common/work/plan.h"
#include "coordinator/problem.h"

namespace cmcrt {

struct Choice {
  Plan plan;  ///< Without weights.
  /// Bounds on lg of the integers of stages 1 and 2, without the spare bits; 0 for no stage.
  std::array<double, 2> height_bits{};
  std::shared_ptr<ClassGroup> classes{};  ///< The plan's coordinates are those of GaloisGroup.
};

/// The cheapest by the prices of reference.h, and never by the machine at hand. A flat choice has
/// one level and one stage, whatever the subgroup order: the class polynomial. Throws InputError if
/// the method cannot be met, and Cancelled. It is the same on any number of threads.
Choice choose(Problem problem, bool flat, const std::stop_token& stop = {}, unsigned threads = 1);

}  // namespace cmcrt
