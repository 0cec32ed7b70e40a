#include "worker/pool.h"

#include <algorithm>
#include <functional>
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

/// The values of the kMost keys that were used last.
template <class Key, class Value, size_t kMost>
class RecentValues {
 public:
  /// A new key gets its value from make(), and the keys for which makes_way holds are dropped.
  template <class Make>
  Value get(const Key& key, Make make, const std::function<bool(const Key&)>& makes_way = {}) {
    const std::lock_guard lock(mutex_);
    auto found = std::ranges::find(entries_, key, &Entry::first);
    if (found == entries_.end()) {
      if (makes_way) entries_.remove_if([&](const Entry& entry) { return makes_way(entry.first); });
      if (entries_.size() == kMost) entries_.pop_back();
      found = entries_.emplace(entries_.end(), key, make());
    }
    entries_.splice(entries_.begin(), entries_, found);
    return entries_.front().second;
  }

 private:
  using Entry = std::pair<Key, Value>;
  std::mutex mutex_;
  std::list<Entry> entries_;  ///< Most recent first.
};

/// What the threads share: the plans in recent use, and the scans with their tables.
class Caches {
 public:
  explicit Caches(Backend backend) : backend_(backend) {}

  /// The first thread to need one prepares it while the others wait.
  std::shared_ptr<const PreparedPlan> prepared(const std::shared_ptr<const Plan>& plan,
                                               const std::stop_token& stop) {
    // Layouts are large, so another stage of the same discriminant makes way at once.
    const auto makes_way = [&](const std::shared_ptr<const Plan>& other) {
      return other->D == plan->D && other->degree() > kLargeDegree;
    };
    const auto slot = plans_.get(
        plan, [] { return std::make_shared<Slot>(); }, makes_way);
    const std::lock_guard lock(slot->mutex);
    if (!slot->prepared)
      slot->prepared = std::make_shared<const PreparedPlan>(plan, backend_, stop);
    return slot->prepared;
  }

  std::shared_ptr<const Scanner> scanner(const Scan& scan) {
    return scanners_.get(scan, [&] { return make_scanner(scan, backend_); });
  }

 private:
  static constexpr size_t kMostPlans = 8, kMostScans = 4;
  static constexpr uint64_t kLargeDegree = 1U << 22;

  struct Slot {
    std::mutex mutex;
    std::shared_ptr<const PreparedPlan> prepared;
  };

  Backend backend_;
  RecentValues<std::shared_ptr<const Plan>, std::shared_ptr<Slot>, kMostPlans> plans_;
  RecentValues<Scan, std::shared_ptr<const Scanner>, kMostScans> scanners_;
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
        cache.scanner(*assignment.scan)->scan(assignment.task.shard, either.get_token());
    watch.charge(Phase::kCurveSearch);
    return {{}, preparing, std::move(found)};
  }
  const auto prepared = cache.prepared(assignment.plan, either.get_token());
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
  Caches cache(backend);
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
