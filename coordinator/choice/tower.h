// Chooses the tower of subgroups, and the place of G in it, by predicted cost.
//
// A peel takes the lowest prime digit off one coordinate of the group, which leaves a subgroup of
// that index, and a tower is a sequence of peels. The search climbs from the order with small
// primes first, by swapping digits, changing basis, and moving G.
#pragma once

#include <array>
#include <optional>
#include <stop_token>
#include <vector>

#include "coordinator/choice/class_sizes.h"
#include "coordinator/choice/cost_model.h"
#include "coordinator/choice/presentation.h"
#include "coordinator/problem.h"

namespace cmcrt {

/// Algorithm 2 may hold this much in CRT sums, or 4 times the least possible if that is more.
/// Within that, a small job may find one stage with G the whole group fastest.
inline constexpr double kCrtByteAllowance = 4 << 20;

/// What the search needs to know of the primes.
struct PrimeEstimate {
  double bits;          ///< lg p.
  double curve_search;  ///< Seconds for each.
};

struct Tower {
  std::vector<Digit> digits;
  std::vector<uint32_t> degrees;
  uint32_t split = 0;
  std::array<double, 2> height_bits{};  ///< As in Choice.
  double seconds = 0;                   ///< The whole job, with penalties.
};

struct TowerProblem {
  const Problem& job;  ///< With algorithm 1 wherever there must be one stage.
  const AbelianGroup& group;
  const ClassSizes& sizes;
  const Presentation& presentation;
  const CostModel& model;
  PrimeEstimate primes;
  bool flat;  ///< Only one level is allowed.
};

/// nullopt if the presentation has no subgroup of the requested order. Throws Cancelled.
std::optional<Tower> choose_tower(const TowerProblem& problem, const std::stop_token& stop = {});

}  // namespace cmcrt
