// Takes one job from its request, or its checkpoint, to its end on a thread of its own. That thread
// alone holds the sums, so searching, planning, adding up and root finding never make a call wait.
#pragma once

#include <atomic>
#include <condition_variable>
#include <filesystem>
#include <map>
#include <mutex>
#include <thread>

#include "api/driver.h"
#include "cmcrt/v1/jobs.pb.h"
#include "service/server/dispatcher.h"
#include "service/server/options.h"
#include "service/store/job_file.h"

namespace cmcrt {

/// What the jobs of one coordinator share.
struct JobContext {
  Dispatcher& dispatcher;
  JobOptions options;
  std::mutex large_planning{};  ///< Planning a large D takes gigabytes, so one goes at a time.
};

/// The public members may be called from any thread, but start(), stop(), tidy() and retry() only
/// from one at a time. Destruction stops the job and saves it.
class JobRunner final : Host {
 public:
  /// `file` must hold the job already.
  JobRunner(v1::Job record, std::filesystem::path file, JobContext& context);

  /// Starts the thread, unless the job is done or has one.
  void start();
  /// Asks the thread to save the job and end.
  void stop() { thread_.request_stop(); }
  /// Frees the thread if it has ended.
  void tidy();

  [[nodiscard]] bool done() const;
  [[nodiscard]] v1::Job record() const;
  /// Waits up to `patience` for the job to be done, and returns the record either way.
  v1::Job await_end(Clock::duration patience, const std::stop_token& stop) const;

  /// These four throw WrongState, and StorageError with nothing changed.
  std::string coefficients();                   ///< As they are stored.
  std::vector<SearchRow> rows(uint64_t first);  ///< Those known so far.
  void cancel();
  void retry();

 private:
  void run(const std::stop_token& stop);

  // As the driver's host.
  Schedule plan(const Problem& problem) override;
  void admit(const Problem& problem, const Schedule& schedule) override;
  void compute_primes(Job& job) override;
  void compute_shards(ScanJob& job) override;
  void on_searched(const Request& whole) override;
  void on_planned(const Job& job) override;
  void on_round(const Job& job, const RoundReport& report) override;

  void absorb(Job& job, const Harvest& harvest);
  void note_exclusions(const Harvest& harvest);
  void fail(int code, const std::string& cause);
  bool save(const JobState* state, const Outcome* outcome = nullptr);
  void publish();
  int share_of(const std::string& worker);

  const std::filesystem::path file_;
  JobContext& context_;

  // The thread's own.
  v1::Job draft_;
  CheckpointTimer checkpoints_;
  std::map<std::string, int> shares_;  ///< Positions in draft_.workers(), by name.
  std::vector<int> authors_;           ///< For each prime of the round; -1 if unknown.

  std::mutex file_mutex_;  ///< Held while the file is used. Taken before mutex_.
  mutable std::mutex mutex_;
  mutable std::condition_variable_any changed_;
  v1::Job record_;
  std::vector<SearchRow> rows_;  ///< Of a search that is running, or whose end could not be stored.
  std::stop_source cancelled_;   ///< Requested under both locks.

  std::atomic<bool> running_ = false;
  std::jthread thread_;
};

}  // namespace cmcrt
