// Lists the CRT primes of a job. A long list is made in slices, on several threads.
#pragma once

#include "cmcrt/options.h"
#include "coordinator/planner/prime_ranking.h"

namespace cmcrt {

/// The cheapest primes, in order, up to at least the problem's product. The list is the same for
/// any number of threads. A long one reports its progress. Throws Cancelled.
std::vector<CrtPrime> choose_primes(const PrimeProblem& problem, const RunOptions& options);

}  // namespace cmcrt
