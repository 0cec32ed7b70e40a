// Shares the connected workers among the running jobs. It holds the sessions and their leases, and
// does no arithmetic, so its one lock is only ever held briefly. No worker has a thread here: a
// call that must wait leaves a callback.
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
#include <set>
#include <stop_token>
#include <string>
#include <vector>

#include "service/server/job_queue.h"
#include "service/server/lease.h"
#include "service/server/refusals.h"
#include "service/server/roster.h"

namespace cmcrt {

inline constexpr size_t kMaxSessions = 16'384;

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
  uint64_t shards = 0;
  uint64_t repeated = 0;
  uint64_t exclusions = 0;
};

/// What a worker is to be told.
struct News {
  std::vector<uint64_t> called_off;
  bool drained = false;
};

/// The processes of one name, as an operator sees them.
struct WorkerView {
  WorkerInfo info;  ///< With the threads of them all.
  uint64_t leases = 0, primes = 0, confirmed = 0, failed = 0, lost = 0;
  double primes_per_second = 0;
  std::string fault{};
  bool connected = false, draining = false, faulty = false, banned = false;
};

/// Every member may be called from any thread, and callbacks are called without the lock. Those
/// that take a session throw NotFound once it has ended.
class Dispatcher {
 public:
  using Leases = std::vector<std::shared_ptr<const Lease>>;

  // For jobs.

  /// Offers a round of a job to the workers, in place of any earlier one.
  void open(std::shared_ptr<const Round> round);
  /// Waits up to `patience` for news of an open job.
  Harvest collect(const std::string& job_id, Clock::duration patience, const std::stop_token& stop);
  /// Offers primes again that had counted.
  void reopen(const std::string& job_id, std::span<const uint64_t> indices);
  /// Withdraws the job, if it is open, and calls off its leases.
  void close(const std::string& job_id);
  /// Finds the worker faulty, unless no other is connected to go on.
  void convict_if_spare(const Exclusion& exclusion);

  // For workers.

  /// Returns the new session; `on_news` is called whenever it may have news, or has ended. Throws
  /// LimitReached and Banned.
  uint64_t join(const WorkerInfo& worker, std::function<void()> on_news = {});
  /// Ends the session, if it exists, and says so. Its leases are handed back if `orderly`, and else
  /// lost.
  bool leave(uint64_t session_id, bool orderly);
  /// Since the last call. Throws Banned, for a session that has `on_news`.
  News news(uint64_t session_id);

  /// Calls `answer` exactly once with at most `count` leases: at once, or when there is work, or
  /// with none after `patience`. Returns a ticket for give_up.
  uint64_t ask(uint64_t session_id, unsigned count, Clock::duration patience,
               std::function<void(Leases)> answer);
  /// Ends that wait now, if it has not ended.
  void give_up(uint64_t ticket);
  /// Asks, and waits for the answer.
  Leases lease(uint64_t session_id, unsigned count, Clock::duration patience,
               const std::stop_token& stop);
  /// Call it a few times a second. It ends long waits, and looks for overdue leases.
  void tick();

  /// The open round with this plan. Throws NotFound.
  std::shared_ptr<const Round> round_with_plan(uint64_t plan_id) const;
  /// The lease that a report is for, or null if it has ended.
  std::shared_ptr<const Lease> claim(uint64_t session_id, uint64_t lease);

  /// These two end a lease, and return false if it had ended. The first throws InputError for a
  /// result that does not fit, and leaves the lease as it is; `room` lasts as long as the result.
  bool report(uint64_t session_id, const Lease& lease, Result result,
              std::shared_ptr<void> room = nullptr);
  bool fail(uint64_t session_id, const Lease& lease, const std::string& cause);

  // For operators. Three take the name of a worker or of a host, and return how many connected
  // processes have it.

  unsigned drain(const std::string& name);
  unsigned ban(const std::string& name);
  /// Throws NotFound if the name is unknown.
  unsigned allow(const std::string& name);
  [[nodiscard]] Sanctions sanctions() const;
  /// Before any job is open.
  void restore(Sanctions sanctions);
  /// By name, with those that have left with faults.
  [[nodiscard]] std::vector<WorkerView> workers() const;
  [[nodiscard]] DispatchFigures figures() const;

 private:
  struct Held {
    std::shared_ptr<const Lease> lease;
    std::stop_source call_off;
    bool overdue = false;
  };
  struct Session {
    WorkerInfo worker;
    WorkerRecord* record = nullptr;
    std::function<void()> on_news;
    std::map<uint64_t, Held> leases;
    std::vector<uint64_t> called_off;
    std::set<uint64_t> waits;  ///< The tickets of its calls that wait for work.
    Clock::time_point last_call = Clock::now();
    bool stalled = false;  ///< It let a lease become overdue and has not called since.
    bool draining = false, banned = false;

    [[nodiscard]] bool is_barred() const { return banned || record->is_faulty; }
    [[nodiscard]] bool takes_work() const { return !draining && !is_barred(); }
    [[nodiscard]] bool has_name(const std::string& name) const {
      return !worker.referee && (worker.name == name || worker.host == name);
    }
  };
  struct Wait {
    Session* session;
    unsigned count;
    Clock::time_point deadline;
    std::function<void(Leases)> answer;
  };
  struct OpenJob {
    JobQueue queue;
    double served = 0;  ///< Worker seconds received, on the scale of clock_.
    std::condition_variable_any news;

    explicit OpenJob(JobQueue first) : queue(std::move(first)) {}
  };

  /// Holds the lock; at its end it serves the waits if need be, and makes the calls that are due.
  class Turn {
   public:
    explicit Turn(Dispatcher& dispatcher) : lock(dispatcher.mutex_), dispatcher_(dispatcher) {}
    Turn(const Turn&) = delete;
    Turn& operator=(const Turn&) = delete;
    ~Turn();

    std::unique_lock<std::mutex> lock;

   private:
    Dispatcher& dispatcher_;
  };

  // These require the lock.
  Session& find(uint64_t session_id);
  [[nodiscard]] bool any_worker(int priority, const JobQueue::WorkerTest& test) const;
  [[nodiscard]] bool has_waiting_work() const;
  std::shared_ptr<const Lease> draw(Session& session);
  void note_idleness(const Session& session);
  void serve(uint64_t ticket);
  void end_wait(uint64_t ticket, Leases leases);
  void tell(const Session& session);
  void convict(Exclusion exclusion);
  void set_sanctions(Sanctions sanctions);
  void reissue_overdue();
  void call_off_needless();
  template <typename Action>
  bool end_lease(uint64_t session_id, const Lease& lease, const Action& action);

  mutable std::mutex mutex_;
  std::map<uint64_t, Session> sessions_;
  std::map<uint64_t, Wait> waits_;  ///< By ticket, and so the oldest first.
  /// Those of workers with an idle thread, which new work serves at once. The rest ask for a spare
  /// batch, and can wait for a tick.
  std::set<uint64_t> idle_waits_;
  std::map<std::string, OpenJob> jobs_;
  Roster roster_;
  WorkerRecord referee_record_;
  bool has_new_work_ = false;  ///< In this turn.
  std::vector<std::function<void()>> due_calls_;
  double clock_ = 0;  ///< `served` of the job that was served last.
  uint64_t last_lease_ = 0, last_ticket_ = 0;
  Clock::time_point last_overdue_check_;
  DispatchFigures figures_;
};

}  // namespace cmcrt
