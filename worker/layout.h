// The order in which a worker finds the values of the invariant, worked out once from a plan.
//
// Values live in slots, numbered as they are found. Only a closed path around the tile, a row and
// part of a column, needs root finding. Every other value is the one common root of two modular
// polynomials at known neighbours, and those whose neighbours are all known form a wave, which
// shares one inversion. The relation that closes the path also carries the grid round the tile's
// edge, so the rest of the column is not walked either. Further generators stack copies.
#pragma once

#include <cstdint>
#include <stop_token>
#include <vector>

#include "common/work/plan.h"
#include "worker/route.h"

namespace cmcrt {

/// A path along one generator by root finding.
struct Walk {
  uint32_t generator = 0;
  uint32_t from = 0;
  uint32_t first = 0;  ///< The values go to `count` slots from here.
  uint32_t count = 0;
  /// If not 0, the direction is that in which this many steps reach the value in slot `target`.
  /// Otherwise any direction serves, and the walk may slide along the cycle, changing slot `from`.
  uint32_t probe = 0;
  uint32_t target = 0;
  bool overshoots = false;  ///< Whether one more value goes to Layout::spare_slot().
};

/// How a slot follows from earlier ones: by generator[i] from parent[i]. A walk uses only i = 0.
struct Step {
  static constexpr uint8_t kNone = UINT8_MAX;
  std::array<uint32_t, 2> parent{};
  std::array<uint8_t, 2> generator{kNone, kNone};  ///< The lower degree first.
};

/// Consecutive slots whose steps use the same two generators.
struct Run {
  uint32_t first = 0;
  uint32_t count = 0;
  bool ends_wave = false;
};

/// A walk, and the waves that it makes possible.
struct Leg {
  Walk walk;
  std::vector<Run> runs;
};

struct Layout {
  std::vector<Leg> legs;
  std::vector<Step> steps;      ///< By slot; slot 0 holds the start.
  std::vector<uint32_t> order;  ///< The slot of each class, in the numbering of the tower.
  Route route;                  ///< Empty without a lift.

  [[nodiscard]] uint32_t spare_slot() const { return order.size(); }
};

/// Requires a valid plan. Throws InputError if it does not reach each class once, and Cancelled.
Layout make_layout(const Plan& plan, const std::stop_token& stop = {});

}  // namespace cmcrt
