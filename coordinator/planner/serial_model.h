// What the parts of a job cost that are not done for each prime, in seconds on one thread.
#pragma once

#include "common/lanes/backend.h"
#include "common/work/plan.h"
#include "coordinator/problem.h"

namespace cmcrt {

/// Psi.
double j_relation_seconds(Backend backend, Invariant invariant);
/// Phi_ell.
double relation_seconds(Backend backend, Invariant invariant, uint32_t ell);

/// A plan's layout and its route.
double layout_seconds(const Plan& plan);
/// The same with its modular polynomials.
double preparation_seconds(Backend backend, const Plan& plan);

/// Recovering the decompositions; for curves also the roots of the tower and of Psi, and proving
/// the twist.
double descent_seconds(Backend backend, const Plan& plan, const Problem& problem);

/// The first use of that much memory.
constexpr double fresh_memory_seconds(uint64_t bytes) {
  constexpr double kByteSeconds = 0.4e-9;
  return kByteSeconds * static_cast<double>(bytes);
}

}  // namespace cmcrt
