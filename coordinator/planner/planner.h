// Chooses how to meet a request: the invariant, the generators, the tower, the height bounds and
// the primes. The choice is a function of the request alone, never of the machine.
#pragma once

#include <array>
#include <cstdint>
#include <stop_token>
#include <vector>

#include "common/lanes/backend.h"
#include "common/work/plan.h"
#include "common/work/request.h"
#include "common/work/task.h"

namespace cmcrt {

struct Schedule {
  Plan plan;  ///< Without weights.
  /// Bounds on lg of the integers of stages 1 and 2, without the spare bits; 0 for no stage.
  std::array<double, 2> height_bits{};
  std::vector<CrtPrime> primes;     ///< Cheapest first. Stage 2 uses them all.
  uint64_t first_stage_primes = 0;  ///< Stage 1 uses this many, from the front.

  bool operator==(const Schedule&) const = default;
};

/// Requires a checked request. Throws InputError if its options cannot be met, and Cancelled.
Schedule make_schedule(const Request& request, const std::stop_token& stop = {});

/// The same with one level and one stage, whatever the subgroup order: the class polynomial.
Schedule make_flat_schedule(const Request& request, const std::stop_token& stop = {});

/// The same plan, with bounds half as high again and primes to match, whose starts are unknown.
Schedule with_higher_bounds(const Request& request, const Schedule& schedule,
                            const std::stop_token& stop = {});

/// The same plan for `wider`, which is the request with further fields; prime ones if it has two
/// stages.
Schedule with_more_fields(const Request& request, const Request& wider, const Schedule& schedule,
                          const std::stop_token& stop = {});

/// The invariant factors of cl(D), each dividing the one before; empty for the trivial group.
std::vector<uint64_t> class_group_structure(int64_t D);

struct Forecast {
  PhaseSeconds seconds;  ///< Processor time on the reference core.
  /// The part of `seconds` spent on the primes of stages 1 and 2; the rest is on one thread.
  std::array<double, 2> stage_seconds{};
  uint64_t crt_bytes = 0;          ///< The CRT sums of the larger stage.
  uint64_t coordinator_bytes = 0;  ///< All that the job holds, with the sums and root finding.
  uint64_t shared_bytes = 0;       ///< Held once by a process that runs workers.
  uint64_t thread_bytes = 0;       ///< Held by each worker thread.
};

Forecast forecast(const Request& request, const Schedule& schedule, Backend backend);

}  // namespace cmcrt
