// Takes one job from its request, or its checkpoint, towards its end, on a thread of the scheduler.
// That thread alone holds the sums, so searching, planning, adding up and root finding never make a
// call wait.
#pragma once

#include <atomic>
#include <map>
#include <mutex>

#include "api/driver.h"
#include "service/server/dispatcher.h"
#include "service/server/job_entry.h"
#include "service/server/options.h"
#include "service/server/scheduler.h"
#include "service/server/shares.h"
#include "service/store/checkpoint_timer.h"

namespace cmcrt {

/// What the jobs of one coordinator share.
struct JobContext {
  Dispatcher& dispatcher;
  Scheduler& scheduler;
  JobOptions options;
  std::mutex large_planning{};  ///< Planning a large D takes gigabytes, so one goes at a time.
  std::mutex more_threads{};    ///< One job at a time plans, and finds roots, on several.
  std::atomic<uint64_t> failed_rounds = 0;  ///< Since the start.
};

class JobRunner final : Host {
 public:
  JobRunner(JobEntry& entry, JobContext& context, const std::stop_token& yield);

  /// As Scheduler::Work.
  void run(const std::stop_token& closing);

 private:
  static constexpr std::chrono::milliseconds kPublishInterval{200};

  // job_runner.cpp: the course of a run.
  bool load();
  /// Returns the result, if the job has succeeded.
  std::shared_ptr<const StoredParts> attempt();
  void require_within_limit(uint64_t bytes) const;
  void fail(int code, const Message& cause);
  bool save();
  [[nodiscard]] bool checkpoint_due() const;
  Schedule plan(const Problem& problem) override;
  void admit(const Problem& problem, const Schedule& schedule) override;
  void on_searched(const Request& whole) override;
  void on_planned(const Job& job) override;
  void on_round(const Job& job, const RoundReport& report) override;

  // job_rounds.cpp: its dealings with the dispatcher.
  void compute_primes(Job& job) override;
  bool withdraw_faulty_share(Job& job) override;
  void compute_shards(ScanJob& job) override;
  [[nodiscard]] std::shared_ptr<Round> new_round() const;
  [[nodiscard]] std::shared_ptr<Round> round_of(const Job& job, double seconds_per_prime) const;
  std::shared_ptr<const Round> open_scan(const ScanJob& job);
  Shares shares_of(Job& job);
  void publish_if_due();
  Harvest collect();
  std::vector<Exclusion> known_faults();
  std::vector<uint64_t> withdraw(Shares& shares, std::span<const Exclusion> exclusions);
  bool withdraw(ScanJob& job, std::span<const Exclusion> exclusions);
  void note_exclusion(const Exclusion& exclusion);
  void note_withdrawal(const std::string& worker);
  v1::WorkerShare& share_of(const std::string& worker);

  JobEntry& entry_;
  JobContext& context_;
  v1::Job draft_;
  std::optional<Job> job_;
  Authorship authorship_;
  CheckpointTimer checkpoints_;
  Clock::time_point published_, last_unhindered_ = Clock::now();
  bool keeps_stored_ = false;  ///< Whether the stored checkpoint is better than what is in memory.
  std::map<std::string, int> shares_;  ///< Positions in draft_.workers(), by name.
};

}  // namespace cmcrt
