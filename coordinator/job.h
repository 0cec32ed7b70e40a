// One problem on its way to its result: the ledger of primes, the CRT sums, and the steps between
// stages. It knows nothing of threads, leases or transport; api/driver.cpp takes it through those
// steps.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <stop_token>
#include <string>
#include <utility>
#include <vector>

#include "common/lanes/backend.h"
#include "common/work/task.h"
#include "coordinator/planner/planner.h"
#include "coordinator/problem.h"
#include "coordinator/roots/descent.h"

namespace cmcrt {

class Crt;
class ExplicitCrt;

/// All there is to a job, as plain data: store this, and a Job made from it carries on.
struct JobState {
  Problem problem;
  Schedule schedule;      ///< With the current stage, its weights, and the known starts.
  uint64_t round = 1;     ///< Counts passes over the primes: the probe, each stage, and each retry.
  uint32_t failures = 0;  ///< How many rounds failed their check.
  std::vector<bool> counted;  ///< Which primes of the round are in the sums.
  std::vector<uint64_t> sums;
  PhaseSeconds times;  ///< Measured so far.
  // A finished job has curves or coefficients.
  std::vector<Curve> curves;  ///< One for each field.
  /// In [0, q), or of either sign over Z. For a class polynomial, all of them from the constant
  /// term up to the leading 1. For a decomposition, whose plan has the tower (m, n): the m lower
  /// coefficients of V, then for each e < m those of Y^e in W_0 to W_(n-1). For every root, the h
  /// values of j in each field, increasing.
  std::vector<Integer> coefficients;

  [[nodiscard]] bool finished() const { return !curves.empty() || !coefficients.empty(); }
  bool operator==(const JobState&) const = default;
};

/// Rewrites the sums of a checkpoint from state format 1. Throws InputError if it is not
/// consistent.
void upgrade_format_1(JobState& state);

class WrongSums : public FailedCheck {
 public:
  WrongSums()
      : FailedCheck("the CRT sums failed their check: wrong residues, or too low a bound") {}
  [[nodiscard]] bool suspects_worker() const override { return true; }
};

/// What the end of a round showed that an operator should know.
struct RoundReport {
  std::optional<uint64_t> repaired_prime;  ///< Index of a prime whose wrong residues were removed.
  std::optional<std::string> retry_cause;  ///< Why the job begins a stage again.
};

/// Not synchronised: const members may run together, the others need the job to themselves.
class Job {
 public:
  /// Sees each new schedule first, and may refuse it by throwing.
  using Admission = std::function<void(const Schedule&)>;

  Job(Problem problem, Schedule schedule, const PhaseSeconds& spent = {});
  /// Resumes. Throws InputError if the state is not consistent.
  explicit Job(JobState state);

  [[nodiscard]] const JobState& state() const { return state_; }
  [[nodiscard]] bool finished() const { return state_.finished(); }

  /// The plan of this round, whose primes are numbered from 0 to prime_count() - 1.
  [[nodiscard]] const std::shared_ptr<const Plan>& plan() const { return plan_; }
  [[nodiscard]] uint64_t prime_count() const { return state_.counted.size(); }
  [[nodiscard]] uint64_t remaining() const { return remaining_; }
  [[nodiscard]] Task task(std::span<const uint64_t> indices) const;

  /// Adds this round's result for task(indices), less any primes already counted, and returns how
  /// many were new. Throws InputError, and changes nothing, if it does not fit that task. What it
  /// adds to the sums, it also adds to `part`, unless that is empty. The primes of the result's
  /// fold have no values, and must all be new.
  uint64_t absorb(std::span<const uint64_t> indices, const Result& result,
                  Backend backend = best_backend(), std::span<uint64_t> part = {});

  /// Whether a prime can leave the sums only with a part that holds it. Over Z, and in the probe,
  /// they keep each apart.
  [[nodiscard]] bool mixes_primes() const;
  /// For those who fold this round's primes; null unless it mixes them.
  [[nodiscard]] std::shared_ptr<const ExplicitCrt> explicit_crt() const;
  /// Makes these primes remain again. Requires that `part` holds them and no others, if the job
  /// mixes its primes.
  void withdraw(std::span<const uint64_t> indices, std::span<const uint64_t> part);

  // The steps that end a round, once no primes remain. They may take minutes. Each may throw
  // FailedCheck or Cancelled, and then the round is still whole.

  /// The integers of the stage, from the CRT sums.
  std::vector<Integer> recover(RoundReport& report, const std::stop_token& stop);
  /// After the probe: makes the subfield from its traces, and begins the first stage.
  void make_subfield(std::vector<Integer> traces, const Admission& admit,
                     const RunOptions& options);
  /// After stage 1: finds a root of each V, and begins stage 2 with the weights that they give.
  void choose_orbit(const std::vector<Integer>& decomposition, Processors processors,
                    const std::stop_token& stop);
  /// After stage 2: keeps the coefficients, or finds a root and its curve in each field.
  void finish(std::vector<Integer> decomposition, Processors processors,
              const std::stop_token& stop);

  /// Begins a stage again, with a schedule that answers the failure. Too many failures throw
  /// std::runtime_error with the cause; a job that is resumed from there begins anew.
  void begin_again(const FailedCheck& failure, const Admission& admit, const RunOptions& options);

  /// The state of a job that is no longer needed. Coefficients may be too large to copy.
  JobState release() && { return std::move(state_); }

 private:
  void begin_first_stage();
  void begin_round(Stage stage, std::vector<Integer> weights);
  void prepare_round();

  JobState state_;
  std::shared_ptr<const Plan> plan_;
  std::shared_ptr<const Crt> basis_;
  uint64_t remaining_ = 0;
  bool has_absorbed_ = false;  ///< Since it was made or resumed.
};

}  // namespace cmcrt
