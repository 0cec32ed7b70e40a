#include "api/local_run.h"

#include <algorithm>
#include <mutex>
#include <unordered_map>
#include <utility>

#include "api/memory.h"
#include "api/pace.h"
#include "worker/pool.h"

namespace cmcrt {
namespace {

/// Hands the primes of a round to threads, in order.
class RoundSource final : public WorkSource {
 public:
  /// `on_change` is called with the job to itself.
  RoundSource(Job& job, Backend backend, std::function<void()> on_change, std::stop_source& stop)
      : job_(job), backend_(backend), on_change_(std::move(on_change)), stop_(stop) {}

  std::optional<Assignment> take(unsigned lanes, const std::stop_token& /*stop*/) override {
    const std::lock_guard lock(mutex_);
    std::vector<uint64_t> indices;
    // The CRT adds several primes at once for less than it would one by one.
    for (; next_ < job_.prime_count() && indices.size() < std::max(lanes, 4U); ++next_) {
      if (!job_.state().counted[next_]) indices.push_back(next_);
    }
    if (indices.empty()) return std::nullopt;
    Assignment assignment{next_, job_.plan(), job_.task(indices), {}};
    out_.emplace(assignment.ticket, std::move(indices));
    return assignment;
  }

  void give(const Assignment& assignment, Result result) override {
    guarded([&] {
      job_.absorb(out_.extract(assignment.ticket).mapped(), result, backend_);
      on_change_();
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

  Job& job_;
  Backend backend_;
  std::function<void()> on_change_;
  std::stop_source& stop_;
  std::mutex mutex_;
  uint64_t next_ = 0;
  std::unordered_map<uint64_t, std::vector<uint64_t>> out_;  ///< The primes of each ticket.
  std::exception_ptr error_;
};

}  // namespace

void LocalHost::admit(const Problem& problem, const Schedule& schedule) {
  const uint64_t memory = addressable_memory();
  const uint64_t bytes = forecast_memory(problem, schedule, Backend::kPortable).bytes(1);
  if (bytes <= memory) return;
  throw InputError(
      "this needs about " + std::to_string(bytes / 1'000'000) + " MB of memory, and there is " +
      std::to_string(memory / 1'000'000) + " MB" +
      (problem.crt_modulus() == 0 ? "; --mod or --invariant best would need less" : ""));
}

void LocalHost::compute_primes(Job& job) {
  std::optional<Pace> pace;
  if (options.on_progress) pace.emplace(job, options.backend, options.threads);
  const auto on_change = [&] {
    on_primes(job);
    if (pace) options.on_progress(pace->progress());
  };
  on_change();
  std::stop_source halt;
  const std::stop_callback forward(options.stop, [&halt] { halt.request_stop(); });
  RoundSource source(job, options.backend, on_change, halt);
  // More threads than batches would only cost their start-up.
  const uint64_t batches = 1 + job.remaining() / lane_count(options.backend);
  run_workers(source, std::min<uint64_t>(options.threads, batches), options.backend,
              halt.get_token());
  source.rethrow();
  if (job.remaining() > 0) throw Cancelled();
}

bool LocalHost::withdraw_faulty_share(Job& job) {
  if (job.plan()->stage != Stage::kProbe || std::exchange(has_repeated_, true)) return false;
  const std::vector<uint64_t> first = job.state().sums;
  job.withdraw(std::array<uint64_t, 1>{0}, {});
  compute_primes(job);
  if (job.state().sums == first) return false;
  tell(options.on_warning, "the probe was wrong, and was done again; check this hardware");
  return true;
}

void LocalHost::on_round(const Job& /*job*/, const RoundReport& report) {
  has_repeated_ = false;
  if (report.repaired_prime) {
    tell(options.on_warning,
         "the residues of one prime were wrong, and were removed; check this hardware");
  }
  if (report.retry_cause)
    tell(options.on_warning, "beginning a stage again: " + *report.retry_cause);
}

std::vector<Integer> hilbert_polynomial(int64_t D, std::optional<Integer> modulus,
                                        const RunOptions& options) {
  const PolynomialRequest request{{D, {}, {1, kJ}, Goal::kClassPolynomial, std::move(modulus)}};
  return std::get<PolynomialReport>(run_locally(request, options)).coefficients;
}

Outcome run_locally(const Request& request, const RunOptions& options) {
  std::optional<Job> job;
  LocalHost host(options);
  return drive(request, job, host);
}

}  // namespace cmcrt
