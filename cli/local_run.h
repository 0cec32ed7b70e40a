// Runs a job to its end on threads of this process.
#pragma once

#include <functional>
#include <stop_token>

#include "common/lanes/backend.h"
#include "coordinator/job.h"

namespace cmcrt {

struct LocalRunOptions {
  unsigned threads = 1;
  Backend backend = Backend::kPortable;
  /// Called with the job to itself: at the start, after each result, and after each round. When
  /// no primes remain and the job is not finished, root finding comes next. What it throws ends
  /// the run.
  std::function<void(const Job&)> on_change{};
  /// Called after each round.
  std::function<void(const AdvanceReport&)> on_advance{};
};

/// A new job for this machine. Throws InputError if even one thread would outgrow its memory.
Job local_job(Request request, Schedule schedule);

/// On return the job is finished. Throws Cancelled, or whatever ended the work; the job is then
/// whole and can be run again.
void run_locally(Job& job, const LocalRunOptions& options, const std::stop_token& stop = {});

/// The class polynomial of the invariant, from the constant term up, modulo `modulus` or over Z if
/// that is 0. Throws as make_schedule and run_locally do.
std::vector<Integer> class_polynomial(int64_t D, const Integer& modulus, Invariant invariant,
                                      const LocalRunOptions& options,
                                      const std::stop_token& stop = {});

}  // namespace cmcrt
