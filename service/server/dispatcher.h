// Shares the connected workers among the running jobs. It holds the sessions and their leases, and
// does no arithmetic, so its one lock is only ever held briefly.
//
// A lease has no expiry. It ends with a report or with its session; and once threads are idle, an
// overdue one is offered to them as well, and the first result counts.
#pragma once

#include <condition_variable>
#include <cstdint>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <stop_token>
#include <string>
#include <vector>

#include "service/server/job_queue.h"
#include "service/server/lease.h"
#include "service/server/refusals.h"

namespace cmcrt {

inline constexpr size_t kMaxSessions = 4'096;

struct DispatchFigures {
  uint64_t workers = 0;
  uint64_t threads = 0;
  uint64_t leases = 0;  ///< Held now. The rest are totals since the start.
  uint64_t accepted = 0;
  uint64_t stale = 0;
  uint64_t failed = 0;
  uint64_t lost = 0;
  uint64_t handed_back = 0;
  uint64_t reissued = 0;
  uint64_t primes = 0;
};

/// Every member may be called from any thread. Those that take a session throw NotFound once it
/// has ended.
class Dispatcher {
 public:
  /// Offers a round of a job to the workers, in place of any earlier one.
  void open(std::shared_ptr<const Round> round);
  /// Waits up to `patience` for news of an open job.
  Harvest collect(const std::string& job_id, Clock::duration patience, const std::stop_token& stop);
  /// Withdraws the job, if it is open, and calls off its leases.
  void close(const std::string& job_id);

  /// Returns the new session. Throws LimitReached.
  uint64_t join(const WorkerInfo& worker);
  /// Ends the session, if it exists. Its leases are handed back if `orderly`, and else lost.
  void leave(uint64_t session_id, bool orderly);
  /// Waits up to `patience` for leases of the session to be called off, and returns their ids.
  std::vector<uint64_t> called_off(uint64_t session_id, Clock::duration patience,
                                   const std::stop_token& stop);

  /// Waits up to `patience` for work, and returns at most `count` leases.
  std::vector<std::shared_ptr<const Lease>> lease(uint64_t session_id, unsigned count,
                                                  Clock::duration patience,
                                                  const std::stop_token& stop);
  /// The open round with this plan. Throws NotFound.
  std::shared_ptr<const Round> round_with_plan(uint64_t plan_id) const;
  /// The lease that a report is for, or null if it has ended.
  std::shared_ptr<const Lease> claim(uint64_t session_id, uint64_t lease);

  /// These two end a lease, and return false if it had ended. The first throws InputError for a
  /// result that does not fit, and leaves the lease as it is.
  bool report(uint64_t session_id, const Lease& lease, Result result);
  bool fail(uint64_t session_id, const Lease& lease, const std::string& cause);

  [[nodiscard]] DispatchFigures figures() const;

 private:
  struct Held {
    std::shared_ptr<const Lease> lease;
    std::stop_source call_off;
    bool overdue = false;
  };
  struct Session {
    WorkerInfo worker;
    std::map<uint64_t, Held> leases;
    std::vector<uint64_t> called_off;
    unsigned waiters = 0;  ///< Its calls that wait for work.
    bool stalled = false;  ///< It let a lease become overdue and has not called since.
    std::condition_variable_any news;
  };
  struct OpenJob {
    JobQueue queue;
    double served = 0;  ///< Worker seconds received, on the scale of clock_.
    std::condition_variable_any news;

    explicit OpenJob(JobQueue first) : queue(std::move(first)) {}
  };

  std::shared_ptr<Session> find(uint64_t session_id) const;
  std::shared_ptr<const Lease> draw(Session& session);
  void reissue_overdue();
  void call_off_needless();
  void announce_work();
  template <typename Action>
  bool end_lease(uint64_t session_id, const Lease& lease, const Action& action);

  mutable std::mutex mutex_;
  std::condition_variable_any work_;
  uint64_t work_epoch_ = 0;  ///< Rises whenever there may be new work.
  std::map<uint64_t, std::shared_ptr<Session>> sessions_;
  std::map<std::string, OpenJob> jobs_;
  double clock_ = 0;  ///< `served` of the job that was served last.
  uint64_t last_lease_ = 0;
  Clock::time_point last_overdue_check_;
  DispatchFigures figures_;
};

}  // namespace cmcrt
