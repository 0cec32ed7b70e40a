#include "worker/pool.h"

#include <algorithm>
#include <list>
#include <mutex>
#include <thread>

#include "common/error.h"
#include "common/work/stopwatch.h"
#include "search/scan/scanner.h"
#include "worker/engine.h"

#include "common/arith/flint.h"

namespace cmcrt {
namespace {

/// The plans in recent use. The first thread to need one prepares it while the others wait.
class PlanCache {
 public:
  explicit PlanCache(Backend backend) : backend_(backend) {}

  std::shared_ptr<const PreparedPlan> get(const std::shared_ptr<const Plan>& plan,
                                          const std::stop_token& stop) {
    const std::shared_ptr<Entry> entry = find(plan);
    const std::lock_guard lock(entry->mutex);
    if (!entry->prepared)
      entry->prepared = std::make_shared<const PreparedPlan>(plan, backend_, stop);
    return entry->prepared;
  }

 private:
  static constexpr size_t kMostPlans = 8;

  struct Entry {
    std::shared_ptr<const Plan> plan;
    std::mutex mutex;
    std::shared_ptr<const PreparedPlan> prepared;
  };

  std::shared_ptr<Entry> find(const std::shared_ptr<const Plan>& plan) {
    const std::lock_guard lock(mutex_);
    auto found = std::ranges::find(entries_, plan, [](const auto& entry) { return entry->plan; });
    if (found == entries_.end()) {
      // Layouts are large, so another stage of the same discriminant makes way at once.
      std::erase_if(entries_, [&](const auto& entry) {
        return entry->plan->D == plan->D && entry->plan->degree() > kLargeDegree;
      });
      if (entries_.size() == kMostPlans) entries_.pop_back();
      found = entries_.insert(entries_.end(), std::make_shared<Entry>());
      (*found)->plan = plan;
    }
    entries_.splice(entries_.begin(), entries_, found);
    return entries_.front();
  }

  static constexpr uint64_t kLargeDegree = 1U << 22;
  Backend backend_;
  std::mutex mutex_;
  std::list<std::shared_ptr<Entry>> entries_;  ///< Most recent first.
};

/// The scans in recent use, whose tables the threads share.
class ScannerCache {
 public:
  explicit ScannerCache(Backend backend) : backend_(backend) {}

  std::shared_ptr<const Scanner> get(const Scan& scan) {
    const std::lock_guard lock(mutex_);
    auto found = std::ranges::find(entries_, scan, &Entry::first);
    if (found == entries_.end()) {
      if (entries_.size() == kMostScans) entries_.pop_back();
      found = entries_.emplace(entries_.end(), scan, make_scanner(scan, backend_));
    }
    entries_.splice(entries_.begin(), entries_, found);
    return entries_.front().second;
  }

 private:
  using Entry = std::pair<Scan, std::shared_ptr<const Scanner>>;
  static constexpr size_t kMostScans = 4;
  Backend backend_;
  std::mutex mutex_;
  std::list<Entry> entries_;  ///< Most recent first.
};

struct Caches {
  PlanCache plans;
  ScannerCache scanners;
};

Result compute(const Assignment& assignment, Engine& engine, Caches& cache,
               const std::stop_token& stop) {
  std::stop_source either;
  const auto forward = [&either] { either.request_stop(); };
  const std::stop_callback on_stop(stop, forward);
  const std::stop_callback on_abandon(assignment.abandon, forward);
  PhaseSeconds preparing;
  Stopwatch watch(preparing);
  if (assignment.scan) {
    validate(*assignment.scan, assignment.task.shard);
    ShardResult found =
        cache.scanners.get(*assignment.scan)->scan(assignment.task.shard, either.get_token());
    watch.charge(Phase::kCurveSearch);
    return {{}, preparing, std::move(found)};
  }
  const auto prepared = cache.plans.get(assignment.plan, either.get_token());
  watch.charge(Phase::kPlanning);
  Result result = engine.run(*prepared, assignment.task, either.get_token());
  result.times += preparing;
  return result;
}

void work(WorkSource& source, Backend backend, Caches& cache, const std::stop_token& stop) {
  Engine engine(backend);
  while (!stop.stop_requested()) {
    const auto assignment = source.take(lane_count(backend), stop);
    if (!assignment) break;
    Result result;
    try {
      result = compute(*assignment, engine, cache, stop);
    } catch (const Cancelled&) {
      source.hand_back(*assignment);
      continue;
    } catch (const std::bad_alloc&) {
      engine = Engine(backend);
      source.fail(*assignment, kWorkerOutOfMemory);
      continue;
    } catch (const std::exception& error) {
      source.fail(*assignment, error.what());
      continue;
    }
    source.give(*assignment, std::move(result));
  }
}

}  // namespace

void run_workers(WorkSource& source, unsigned threads, Backend backend,
                 const std::stop_token& stop) {
  Caches cache{PlanCache(backend), ScannerCache(backend)};
  std::vector<std::jthread> others;
  for (unsigned i = 1; i < threads; ++i) {
    others.emplace_back([&] {
      work(source, backend, cache, stop);
      flint_cleanup();
    });
  }
  work(source, backend, cache, stop);
}

}  // namespace cmcrt
