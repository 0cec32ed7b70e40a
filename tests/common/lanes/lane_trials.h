// Trials of one lane type at the edges of its contract, against plain integer arithmetic. Each
// instruction set compiles them in a file of its own, and lanes_test.cpp runs them.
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

/// Narrow, and then wide.
using BothVariants = std::array<LaneTrials, 2>;

BothVariants portable_trials();
BothVariants avx2_trials();
BothVariants avx512_trials();

Faults portable_limb_trial();
Faults avx2_limb_trial();
Faults avx512_limb_trial();

}  // namespace cmcrt
