// The shards of a scan, on threads of this process.
#include <mutex>

#include "api/local_run.h"
#include "api/pace.h"
#include "worker/pool.h"

namespace cmcrt {
namespace {

class ShardSource final : public WorkSource {
 public:
  /// `on_change` is called with the job to itself.
  ShardSource(ScanJob& job, std::function<void()> on_change, std::stop_source& stop)
      : job_(job),
        scan_(std::make_shared<const Scan>(job.scan())),
        shards_(job.shards()),
        on_change_(std::move(on_change)),
        stop_(stop) {}

  [[nodiscard]] size_t size() const { return shards_.size(); }

  std::optional<Assignment> take(unsigned /*lanes*/, const std::stop_token& /*stop*/) override {
    const std::lock_guard lock(mutex_);
    if (next_ == shards_.size()) return std::nullopt;
    return Assignment{0, nullptr, {{}, shards_[next_++]}, {}, scan_};
  }

  void give(const Assignment& assignment, Result result) override {
    const std::lock_guard lock(mutex_);
    if (error_ || job_.finished()) return;
    try {
      job_.absorb(assignment.task.shard, result.found.hits);
      on_change_();
    } catch (...) {
      error_ = std::current_exception();
    }
    if (error_ || job_.finished()) stop_.request_stop();
  }

  void fail(const Assignment& /*assignment*/, const std::string& cause) override {
    const std::lock_guard lock(mutex_);
    if (!error_) error_ = std::make_exception_ptr(std::runtime_error(cause));
    stop_.request_stop();
  }

  /// Work comes back only when the whole run is stopping.
  void hand_back(const Assignment& /*assignment*/) override {}

  void rethrow() const {
    if (error_) std::rethrow_exception(error_);
  }

 private:
  ScanJob& job_;
  std::shared_ptr<const Scan> scan_;
  std::vector<Interval> shards_;
  std::function<void()> on_change_;
  std::stop_source& stop_;
  std::mutex mutex_;
  size_t next_ = 0;
  std::exception_ptr error_;
};

}  // namespace

void LocalHost::compute_shards(ScanJob& job) {
  const ScanPace pace(job);
  const auto on_change = [&] {
    on_shards(job);
    tell(options.on_progress, pace.progress());
  };
  on_change();
  std::stop_source halt;
  const std::stop_callback forward(options.stop, [&halt] { halt.request_stop(); });
  ShardSource source(job, on_change, halt);
  run_workers(source, std::min<size_t>(options.threads, source.size()), options.backend,
              halt.get_token());
  source.rethrow();
  if (!job.finished()) throw Cancelled();
}

}  // namespace cmcrt
