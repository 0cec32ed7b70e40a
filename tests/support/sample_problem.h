// Problems for tests that care about D and not about q.
#pragma once

#include "coordinator/problem.h"

namespace cmcrt {

/// With the first suitable prime of at least about this many bits.
Problem sample_problem(int64_t D, unsigned q_bits, std::optional<Invariant> invariant = {},
                       std::optional<uint64_t> subgroup_order = {});

constexpr Invariant level(uint32_t N) { return {Invariant::Family::kHauptmodul, N}; }

}  // namespace cmcrt
