// The order in which a worker lifts the values to p^k, worked out once from a plan. Classes are
// given by their numbers in the tower.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "common/work/plan.h"

namespace cmcrt {

struct Route {
  /// The cosets of the span of the linked generators. Each is lifted from a loop of its own.
  size_t parts = 0;
  /// Every class, as a sum of multiples of the lift's generators with the first running fastest.
  std::vector<uint32_t> box;
  /// For each part, the classes along the loop from the centre of its box, with both ends.
  std::vector<uint32_t> loops;
  /// If the plan streams: each class plus the first generator.
  std::vector<uint32_t> next;

  /// The place of the middle class in a box of these generators, rounded down along each.
  static size_t centre(std::span<const Generator> generators);
};

/// `codes` holds the class of each number. Requires a valid plan with a power above 1. Throws
/// InputError if the lift does not reach each class once.
Route make_route(const Plan& plan, std::span<const uint32_t> codes);

}  // namespace cmcrt
