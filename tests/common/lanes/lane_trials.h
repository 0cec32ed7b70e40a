// Trials of one lane type at the edges of its contract, against plain integer arithmetic. They are
// compiled for each back end, and lanes_test.cpp runs them.
#pragma once

#include <string>
#include <vector>

#include "common/lanes/backend.h"
#include "worker/kernels/prelude.h"

namespace cmcrt {

/// Each trial returns a line for each thing that went wrong.
using Faults = std::vector<std::string>;

using Trial = Faults (*)();

struct LaneTrials {
  Trial edges, sums, small_sums, integers, transforms, columns, powers;
  Trial misuse;  ///< For the checked build.
};

struct BackendTrials {
  LaneTrials narrow, wide;
  Trial limbs;

  template <Backend kBackend>
  static BackendTrials compiled_for();
};

}  // namespace cmcrt
