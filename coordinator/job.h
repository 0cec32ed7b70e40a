// One request on its way to a curve: the ledger of primes, the CRT sums, and the steps between
// stages. It knows nothing of threads, leases or transport.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <stop_token>
#include <string>
#include <vector>

#include "common/curve/curve.h"
#include "common/lanes/backend.h"
#include "common/work/request.h"
#include "common/work/task.h"
#include "coordinator/planner/planner.h"

namespace cmcrt {

class Crt;

/// All there is to a job, as plain data: store this, and a Job made from it carries on.
struct JobState {
  Request request;
  Schedule schedule;          ///< With the current stage, its weights, and the known starts.
  uint64_t round = 1;         ///< Counts passes over the primes: each stage, and each retry.
  uint32_t failures = 0;      ///< How many rounds failed their check.
  std::vector<bool> counted;  ///< Which primes of the round are in the sums.
  std::vector<uint64_t> sums;
  PhaseSeconds times;  ///< Measured so far.
  // A finished job has a curve or coefficients.
  std::optional<Curve> curve;
  std::vector<Curve> more_curves;  ///< For Request::more.
  /// In [0, q), or of either sign over Z. For a class polynomial, all of them from the constant
  /// term up to the leading 1. For a decomposition, whose plan has the tower (m, n): the m lower
  /// coefficients of V, then for each e < m those of Y^e in W_0 to W_(n-1).
  std::vector<Integer> coefficients;

  bool operator==(const JobState&) const = default;
};

/// What Job::advance saw that an operator should know.
struct AdvanceReport {
  std::optional<uint64_t> repaired_prime;  ///< Index of a prime whose wrong residues were removed.
  std::optional<std::string> retry_cause;  ///< Why the job begins a stage again.
};

/// Not synchronised: const members may run together, the others need the job to themselves. Copies
/// are independent, so a copy may advance while the original is read.
class Job {
 public:
  Job(Request request, Schedule schedule);
  /// Resumes. Throws InputError if the state is not consistent.
  explicit Job(JobState state);

  [[nodiscard]] const JobState& state() const { return state_; }
  [[nodiscard]] bool finished() const { return state_.curve || !state_.coefficients.empty(); }

  /// The plan of this round, whose primes are numbered from 0 to prime_count() - 1.
  [[nodiscard]] const std::shared_ptr<const Plan>& plan() const { return plan_; }
  [[nodiscard]] uint64_t prime_count() const { return state_.counted.size(); }
  [[nodiscard]] uint64_t remaining() const { return remaining_; }
  [[nodiscard]] Task task(std::span<const uint64_t> indices) const;

  /// Adds this round's result for task(indices), less any primes already counted, and returns how
  /// many were new. Throws InputError, and changes nothing, if it does not fit that task.
  uint64_t absorb(std::span<const uint64_t> indices, const Result& result);

  /// Ends a round with no primes remaining: checks the sums, finds roots mod q, and either finishes
  /// or begins the next round. A failed check begins a stage again with a higher bound; too many
  /// throw std::runtime_error with the cause. May take minutes. Cancelled changes nothing.
  AdvanceReport advance(Backend backend, const std::stop_token& stop = {});

 private:
  void begin_first_stage();
  void begin_round(Stage stage, std::vector<Integer> weights);
  void prepare_round();
  void retry(const std::string& cause, bool from_the_start, const std::stop_token& stop);
  void finish_stage(std::vector<Integer> row, Backend backend, const std::stop_token& stop,
                    PhaseSeconds& times);

  JobState state_;
  std::shared_ptr<const Plan> plan_;
  std::shared_ptr<const Crt> basis_;
  uint64_t remaining_ = 0;
};

}  // namespace cmcrt
