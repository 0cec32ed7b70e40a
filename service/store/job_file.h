// One job in one file, whose parts are:
//
//   job        cmcrt.v1.Job                            always
//   progress   cmcrt.store.v1.Progress                 these six are the checkpoint
//   plan       cmcrt.v1.Plan, with the round's weights
//   primes     p, t and v of each prime                as little-endian 64-bit words
//   starts     the start of each prime                 likewise
//   sums       the CRT sums                            likewise
//   counted    a bit for each prime of the round       likewise, lowest bit first
//
// A job whose result is a polynomial has the part `coefficients` in place of a checkpoint. One that
// is scanning, or whose result is rows, has the part `scan`, a cmcrt.store.v1.ScanState.
#pragma once

#include <chrono>
#include <filesystem>
#include <optional>
#include <vector>

#include "api/outcome.h"
#include "cmcrt/v1/jobs.pb.h"
#include "coordinator/job.h"
#include "service/store/state_folder.h"

namespace cmcrt {

/// Writes the record and, in the same transaction, the checkpoint unless `state` is null or
/// finished; or the coefficients of the outcome, or its rows, if it has any; or else what was
/// scanned. Throws StorageError.
void save_job(const std::filesystem::path& file, v1::Job record, const JobState* state,
              const Outcome* outcome = nullptr, const ScanState& scanned = {});

struct StoredJob {
  v1::Job record;
  std::optional<JobState> checkpoint;
  std::string coefficients;  ///< As coefficient_lines writes them.
  ScanState scanned{};
};

/// Throws InputError if the file is damaged, foreign or of a later format.
StoredJob load_job(const std::filesystem::path& file);
/// Every job of the folder, oldest first. It checks all of each file.
std::vector<v1::Job> load_records(const StateFolder& folder);

/// Says when to save: at the interval, but so rarely that saving takes at most 5% of the time.
class CheckpointTimer {
 public:
  explicit CheckpointTimer(double interval_seconds) : interval_(interval_seconds) {}

  [[nodiscard]] bool due() const { return now() >= next_; }
  /// Call it after each attempt, with the time at which that began.
  void rest(std::chrono::steady_clock::time_point began);
  static std::chrono::steady_clock::time_point now() { return std::chrono::steady_clock::now(); }

 private:
  std::chrono::duration<double> interval_;
  std::chrono::time_point<std::chrono::steady_clock, std::chrono::duration<double>> next_ =
      now() + interval_;
};

}  // namespace cmcrt
