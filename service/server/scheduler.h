// The queue of jobs. A fixed set of threads runs them, by priority and then in order, within one
// budget of memory. A job that waits has no thread, and its sums stay on disk.
#pragma once

#include <condition_variable>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <thread>
#include <vector>

#include "service/server/job_entry.h"
#include "service/server/options.h"

namespace cmcrt {

/// Every member may be called from any thread.
class Scheduler {
 public:
  /// Takes the job on until it ends or `yield` is requested, and saves it. `closing` implies
  /// `yield`.
  using Work = std::function<void(JobEntry& job, const std::stop_token& yield,
                                  const std::stop_token& closing)>;

  explicit Scheduler(const JobOptions& options) : options_(options) {}
  Scheduler(const Scheduler&) = delete;
  Scheduler& operator=(const Scheduler&) = delete;
  ~Scheduler() { join(); }

  void start(const Work& work);
  /// Call it now and then, for the jobs whose time aside is over.
  void tick();
  /// Asks the running jobs to yield, and starts no more.
  void close();
  /// The same, and waits for them.
  void join();

  /// Queues the job, or takes it off the queue or its thread, as its record now says.
  void review(const std::shared_ptr<JobEntry>& job);
  /// Sets aside memory for a running job that needs `bytes`. False if it must wait for that.
  bool reserve(const JobEntry& job, uint64_t bytes);
  /// If others wait, has a running job yield, and puts it behind them all for ten minutes.
  void step_aside(const JobEntry& job);
  [[nodiscard]] uint64_t reserved_bytes() const;

 private:
  using Rank = std::pair<int, uint64_t>;  ///< The least goes first.
  struct Place {
    std::shared_ptr<JobEntry> job;
    uint64_t bytes = 0;
    std::stop_source yield{};
    Clock::time_point aside_until{};
  };
  using Places = std::map<Rank, Place>;

  static Rank rank_of(const JobEntry& job) { return {-job.priority, job.sequence}; }
  void serve(const Work& work);

  // These require the lock.
  [[nodiscard]] uint64_t reservation_for(uint64_t bytes) const;
  [[nodiscard]] uint64_t bytes_after(const Rank& rank, const Rank& except) const;
  [[nodiscard]] bool fits(const Rank& rank, uint64_t bytes, const Places::value_type* passed) const;
  Places::iterator first_to_start();
  void place(const std::shared_ptr<JobEntry>& job, Clock::time_point aside_until = {});
  void recall_expired();
  void make_way();

  const JobOptions options_;
  mutable std::mutex mutex_;
  std::condition_variable changed_;
  Places waiting_, aside_, running_;
  std::stop_source closing_;
  std::vector<std::jthread> threads_;
};

}  // namespace cmcrt
