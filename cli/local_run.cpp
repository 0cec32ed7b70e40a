#include "cli/local_run.h"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <unordered_map>

#include "common/error.h"
#include "worker/pool.h"

namespace cmcrt {
namespace {

/// Hands a job's primes to threads in order. The thread that returns a round's last result
/// advances the job, while the others wait.
class LocalSource final : public WorkSource {
 public:
  LocalSource(Job& job, const LocalRunOptions& options, std::stop_source& stop)
      : job_(job), options_(options), stop_(stop) {
    guarded([&] { settle(); });
  }

  std::optional<Assignment> take(unsigned lanes, const std::stop_token& stop) override {
    std::unique_lock lock(mutex_);
    std::vector<uint64_t> indices;
    const auto has_work = [&] {
      // The CRT takes four primes at once for little more than the price of one.
      for (; next_ < job_.prime_count() && indices.size() < std::max(lanes, 4U); ++next_) {
        if (!job_.state().counted[next_]) indices.push_back(next_);
      }
      return job_.finished() || !indices.empty();
    };
    if (!new_round_.wait(lock, stop, has_work) || job_.finished()) return std::nullopt;
    Assignment assignment{++last_ticket_, job_.plan(), job_.task(indices), {}};
    out_.emplace(last_ticket_, std::move(indices));
    return assignment;
  }

  void give(const Assignment& assignment, Result result) override {
    guarded([&] {
      job_.absorb(out_.extract(assignment.ticket).mapped(), result);
      settle();
    });
  }

  void fail(const Assignment& /*assignment*/, const std::string& cause) override {
    guarded([&] { throw std::runtime_error(cause); });
  }

  /// Work comes back only when the whole run is stopping.
  void hand_back(const Assignment& /*assignment*/) override {}

  void rethrow() const {
    if (error_) std::rethrow_exception(error_);
  }

 private:
  /// Acts with the job to itself. The first exception stops the run.
  template <class Action>
  void guarded(Action action) {
    const std::lock_guard lock(mutex_);
    if (error_) return;
    try {
      action();
    } catch (...) {
      error_ = std::current_exception();
      stop_.request_stop();
    }
  }

  void settle() {
    if (options_.on_change) options_.on_change(job_);
    if (job_.finished() || job_.remaining() != 0) return;
    const AdvanceReport report = job_.advance(options_.backend, stop_.get_token());
    next_ = 0;
    new_round_.notify_all();
    if (options_.on_advance) options_.on_advance(report);
    if (options_.on_change) options_.on_change(job_);
  }

  Job& job_;
  const LocalRunOptions& options_;
  std::stop_source& stop_;
  std::mutex mutex_;
  std::condition_variable_any new_round_;
  uint64_t next_ = 0;
  uint64_t last_ticket_ = 0;
  std::unordered_map<uint64_t, std::vector<uint64_t>> out_;  ///< The primes of each ticket.
  std::exception_ptr error_;
};

}  // namespace

Job local_job(Request request, Schedule schedule) {
  uint64_t memory = sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE);
  if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0) memory = std::min(memory, limit.rlim_cur);
  const Forecast need = forecast(request, schedule, Backend::kPortable);
  const uint64_t bytes = need.coordinator_bytes + need.shared_bytes + need.thread_bytes;
  if (bytes > memory) {
    throw InputError("this needs about " + std::to_string(bytes / 1'000'000) +
                     " MB of memory, and there is " + std::to_string(memory / 1'000'000) + " MB" +
                     (request.q == 0 ? "; --mod or --invariant best would need less" : ""));
  }
  return {std::move(request), std::move(schedule)};
}

void run_locally(Job& job, const LocalRunOptions& options, const std::stop_token& stop) {
  std::stop_source halt;
  const std::stop_callback forward(stop, [&halt] { halt.request_stop(); });
  LocalSource source(job, options, halt);
  // More threads than batches would only cost their start-up.
  const uint64_t batches = 1 + job.state().schedule.primes.size() / lane_count(options.backend);
  run_workers(source, std::min<uint64_t>(options.threads, batches), options.backend,
              halt.get_token());
  source.rethrow();
  if (!job.finished()) throw Cancelled();
}

std::vector<Integer> class_polynomial(int64_t D, const Integer& modulus, Invariant invariant,
                                      const LocalRunOptions& options, const std::stop_token& stop) {
  const Request request{D, modulus, 0, 1, invariant, std::nullopt, Goal::kClassPolynomial};
  Job job = local_job(request, make_schedule(request, stop));
  run_locally(job, options, stop);
  return job.state().coefficients;
}

}  // namespace cmcrt
