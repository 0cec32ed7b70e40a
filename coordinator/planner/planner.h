// The execution of a choice: its lift and its primes, and a forecast of its cost. None of this
// affects an answer.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "common/lanes/backend.h"
#include "common/work/plan.h"
#include "common/work/task.h"
#include "coordinator/crt/crt.h"
#include "coordinator/problem.h"

namespace cmcrt {

/// Algorithm 2 may always hold this much in CRT sums, for k = 1.
inline constexpr uint64_t kSmallSumBytes = 4 << 20;

struct Schedule {
  Plan plan;  ///< As in Choice, with a lift. With a subfield, G may be at another level.
  std::array<double, 2>
      height_bits{};                ///< As in Choice. With a subfield, estimates until its probe.
  std::vector<CrtPrime> primes{};   ///< Cheapest first. Stage 2 uses them all.
  uint64_t first_stage_primes = 0;  ///< Stage 1 uses this many, from the front.
  uint32_t probe_bits = 0;          ///< That the probe needs, from a power of the first prime.

  /// Requires first_stage_primes <= primes.size(), and a prime for the probe.
  [[nodiscard]] std::span<const CrtPrime> primes_of(Stage stage) const;
  /// The plan as workers get it in its stage. The probe has a power of its own.
  [[nodiscard]] Plan round_plan() const;
  bool operator==(const Schedule&) const = default;
};

/// For a first prime of this many bits.
Plan probe_plan(const Schedule& schedule, double prime_bits);

CrtModuli moduli_of(const Schedule& schedule, Stage stage);

/// By default a schedule has a subfield where that is predicted to be faster.
struct SubfieldRule {
  size_t most_levels = SIZE_MAX;
  bool is_forced = false;  ///< For tests: it has one wherever it can.
};

// The options give these their threads, their stop token and their hook for progress. A schedule
// does not depend on them.

/// The choice with its primes: steps 1 to 3 of Algorithm 2. Throws as `choose` does.
Schedule make_schedule(const Problem& problem, const RunOptions& options = {},
                       const SubfieldRule& rule = {});

/// The same for the flat choice.
Schedule make_flat_schedule(const Problem& problem, const RunOptions& options = {});

/// The same plan, with bounds half as high again and primes to match, without starts or pairs.
Schedule with_higher_bounds(const Problem& problem, Schedule schedule,
                            const RunOptions& options = {});

/// The same plan for `wider`, which is the problem with further fields; prime ones unless G is the
/// whole group.
Schedule with_more_fields(const Problem& problem, const Problem& wider, Schedule schedule,
                          const RunOptions& options = {});

/// Makes the schedule's subfield from the traces that its probe gave. The result has the true
/// bounds, which are higher for a job that has failed before, and primes for them with their pairs.
/// Throws FailedCheck and Cancelled.
Schedule with_pairs(const Problem& problem, Schedule schedule, std::vector<Integer> traces,
                    bool has_failed, const RunOptions& options = {});

/// The size of the CRT sums of the larger stage.
uint64_t crt_bytes(const Problem& problem, const Schedule& schedule);

struct Forecast {
  PhaseSeconds seconds;  ///< Processor time on the reference core.
  /// The part of `seconds` spent on the primes of stages 1 and 2; the rest is on one thread.
  std::array<double, 2> stage_seconds{};
  double probe_seconds = 0;        ///< And the part spent on the probe of a subfield.
  uint64_t crt_bytes = 0;          ///< The CRT sums of the larger stage.
  uint64_t coordinator_bytes = 0;  ///< All that the job holds, with the sums and root finding.
  uint64_t shared_bytes = 0;       ///< Held once by a process that runs workers.
  uint64_t thread_bytes = 0;       ///< Held by each worker thread.

  /// For a run in one process.
  [[nodiscard]] uint64_t bytes(unsigned threads) const {
    return coordinator_bytes + shared_bytes + threads * thread_bytes;
  }
};

Forecast forecast(const Problem& problem, const Schedule& schedule, Backend backend);
/// The same without the times, which take longer.
Forecast forecast_memory(const Problem& problem, const Schedule& schedule, Backend backend);

}  // namespace cmcrt
