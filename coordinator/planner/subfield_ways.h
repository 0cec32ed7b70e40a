// The ways to put an explicit subfield at the top of a plan's tower, with the heights that they are
// expected to leave.
#pragma once

#include <vector>

#include "coordinator/choice/galois_group.h"
#include "coordinator/planner/planner.h"

namespace cmcrt {

/// Whether the problem is one of those that a subfield serves.
bool allows_subfield(const Problem& problem);

/// Schedules without primes, the largest subfields first. Each keeps to the rule, and has CRT
/// sums within Algorithm 2's bound. The plan has no subfield, and its lift has its generators.
/// Throws Cancelled.
std::vector<Schedule> subfield_ways(const GaloisGroup& galois, const Plan& plan, size_t q_bits,
                                    const SubfieldRule& rule, const std::stop_token& stop);

}  // namespace cmcrt
