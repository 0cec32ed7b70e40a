#include "api/local_run.h"

#include <algorithm>
#include <mutex>
#include <unordered_map>
#include <utility>

#include "api/pace.h"
#include "api/process_limits.h"
#include "common/text/message.h"
#include "worker/pool.h"

namespace cmcrt {
namespace {

/// Hands work to the threads of this process. Its two functions are called one at a time, and the
/// first exception stops the run.
class ThreadSource final : public WorkSource {
 public:
  /// nullopt when all is handed out.
  using Next = std::function<std::optional<Assignment>(unsigned lanes)>;
  /// Returns whether more is wanted.
  using Absorb = std::function<bool(const Assignment&, const Result&)>;

  ThreadSource(Next next, Absorb absorb) : next_(std::move(next)), absorb_(std::move(absorb)) {}

  /// More threads than batches would only cost their start-up.
  void run(uint64_t batches, const RunOptions& options) {
    const std::stop_callback forward(options.stop, [this] { halt_.request_stop(); });
    run_workers(*this, std::min<uint64_t>(options.threads, batches), options.backend,
                halt_.get_token());
    if (error_) std::rethrow_exception(error_);
  }

 private:
  std::optional<Assignment> take(unsigned lanes, const std::stop_token& /*stop*/) override {
    const std::lock_guard lock(mutex_);
    return next_(lanes);
  }

  void give(const Assignment& assignment, Result result) override {
    guarded([&] { return absorb_(assignment, result); });
  }

  void fail(const Assignment& /*assignment*/, const std::string& cause) override {
    guarded([&]() -> bool { throw std::runtime_error(cause); });
  }

  /// Work comes back only when the whole run is stopping.
  void hand_back(const Assignment& /*assignment*/) override {}

  void guarded(const std::function<bool()>& action) {
    const std::lock_guard lock(mutex_);
    if (!wants_more_) return;
    try {
      wants_more_ = action();
    } catch (...) {
      wants_more_ = false, error_ = std::current_exception();
    }
    if (!wants_more_) halt_.request_stop();
  }

  Next next_;
  Absorb absorb_;
  std::mutex mutex_;
  std::stop_source halt_;
  bool wants_more_ = true;
  std::exception_ptr error_;
};

}  // namespace

void LocalHost::admit(const Problem& problem, const Schedule& schedule) {
  const uint64_t memory = addressable_memory();
  const uint64_t bytes = forecast_memory(problem, schedule, Backend::kPortable).bytes(1);
  if (bytes <= memory) return;
  throw OptionError(
      "this needs about " + std::to_string(bytes / 1'000'000) + " MB of memory, and there is " +
      std::to_string(memory / 1'000'000) + " MB" +
      (problem.crt_modulus() == 0 ? "; {mod} or {invariant} best would need less"_message : ""));
}

void LocalHost::compute_primes(Job& job) {
  std::optional<Pace> pace;
  if (options.on_progress) pace.emplace(job, options.backend, options.threads);
  const auto on_change = [&] {
    on_primes(job);
    if (pace) options.on_progress(pace->progress());
  };
  on_change();
  uint64_t next = 0;
  std::unordered_map<uint64_t, std::vector<uint64_t>> out;  // The primes of each ticket.
  const auto next_batch = [&](unsigned lanes) -> std::optional<Assignment> {
    std::vector<uint64_t> indices;
    // The CRT adds several primes at once for less than it would one by one.
    for (; next < job.prime_count() && indices.size() < std::max(lanes, 4U); ++next) {
      if (!job.state().counted[next]) indices.push_back(next);
    }
    if (indices.empty()) return std::nullopt;
    return Assignment{next, job.plan(), job.task(out[next] = std::move(indices)), {}};
  };
  ThreadSource(next_batch, [&](const Assignment& assignment, const Result& result) {
    job.absorb(out.extract(assignment.ticket).mapped(), result, options.backend);
    on_change();
    return true;
  }).run(1 + job.remaining() / lane_count(options.backend), options);
  if (job.remaining() > 0) throw Cancelled();
}

void LocalHost::compute_shards(ScanJob& job) {
  const ScanPace pace(job);
  const auto on_change = [&] {
    on_shards(job);
    tell(options.on_progress, pace.progress());
  };
  on_change();
  const auto scan = std::make_shared<const Scan>(job.scan());
  const std::vector<Interval> shards = job.shards();
  size_t next = 0;
  const auto next_shard = [&](unsigned /*lanes*/) -> std::optional<Assignment> {
    if (next == shards.size()) return std::nullopt;
    return Assignment{0, nullptr, {{}, shards[next++]}, {}, scan};
  };
  ThreadSource(next_shard, [&](const Assignment& assignment, const Result& result) {
    job.absorb(assignment.task.shard, result.found.hits);
    on_change();
    return !job.finished();
  }).run(shards.size(), options);
  if (!job.finished()) throw Cancelled();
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
