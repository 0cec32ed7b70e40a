// Times the back ends of this processor on the same small requests.
#pragma once

#include <array>
#include <vector>

#include "cmcrt/options.h"

namespace cmcrt {

/// What is timed: a whole curve, the roots of a class polynomial mod q, and a scan of D.
inline constexpr std::array kTimedTasks{"curve", "roots", "search"};

struct BackendTimes {
  Backend backend;
  std::array<double, kTimedTasks.size()> seconds;  ///< On one thread: the least of a few turns.
};

/// For each available back end, slowest first. It takes some seconds. Throws Cancelled, and
/// std::runtime_error if two back ends give different answers.
std::vector<BackendTimes> compare_backends(const std::stop_token& stop);

}  // namespace cmcrt
