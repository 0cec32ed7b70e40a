// The worker's function: from a plan and a task to residues. For each prime it finds a curve, moves
// it to the right order, enumerates the values of the invariant, lifts them, and reduces their
// orbits.
#pragma once

#include <memory>
#include <span>
#include <stop_token>
#include <vector>

#include "worker/kernels/kernels.h"

namespace cmcrt {

/// Keeps only buffers between calls. One for each thread.
class Engine {
 public:
  explicit Engine(Backend backend) : kernels_(make_kernels(backend)) {}

  /// The values depend on nothing but the plan and the prime. Throws InputError for a prime that
  /// does not suit the plan, std::runtime_error if the plan does not describe cl(D), and Cancelled.
  Result run(const PreparedPlan& prepared, const Task& task, const std::stop_token& stop = {});

 private:
  /// Calls use(kernels, batch) on batches of the entries that fill the lanes of the fastest kernels
  /// that fit.
  template <class Function>
  void in_batches(std::span<Residues* const> entries, const Terms& terms, Function use);

  Kernels& kernels_for(uint64_t p, const Terms& terms);
  uint64_t find_j(const Plan& plan, const CrtPrime& prime, unsigned attempt,
                  const std::stop_token& stop);
  /// Replaces each start, a j-invariant, by a value of the invariant above it, or kNoStart.
  void lift_to_invariant(const PreparedPlan& prepared, std::span<Residues* const> entries);

  std::vector<std::unique_ptr<Kernels>> kernels_;
};

}  // namespace cmcrt
