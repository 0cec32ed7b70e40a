#include "service/server/scheduler.h"

#include <algorithm>
#include <climits>

#include "api/formats/units.h"
#include "common/arith/flint.h"
#include "service/server/shares.h"

namespace cmcrt {
namespace {

constexpr std::pair<int, uint64_t> kBeforeAll{INT_MIN, 0};

}  // namespace

void Scheduler::start(const Work& work) {
  try {
    while (threads_.size() < options_.max_running) {
      threads_.emplace_back([this, work] {
        serve(work);
        flint_cleanup();
      });
    }
  } catch (const std::system_error& error) {
    throw std::system_error(error.code(), "cannot start the threads for --max-running " +
                                              std::to_string(options_.max_running));
  }
}

void Scheduler::tick() {
  const std::lock_guard lock(mutex_);
  recall_expired();
  make_way();
}

void Scheduler::close() {
  const std::lock_guard lock(mutex_);
  closing_.request_stop();
  for (auto& [rank, run] : running_) run.yield.request_stop();
  changed_.notify_all();
}

void Scheduler::join() {
  close();
  threads_.clear();
}

void Scheduler::review(const std::shared_ptr<JobEntry>& job) {
  const std::lock_guard lock(mutex_);
  place(job);
}

bool Scheduler::reserve(const JobEntry& job, uint64_t bytes) {
  const std::lock_guard lock(mutex_);
  const Rank rank = rank_of(job);
  Place& own = running_.at(rank);
  const uint64_t reservation = reservation_for(bytes);
  if (reservation <= own.bytes) return true;
  const auto end = waiting_.lower_bound(rank);
  const auto passed =
      std::find_if(waiting_.begin(), end, [](const auto& other) { return other.second.bytes > 0; });
  if (!fits(rank, reservation, passed == end ? nullptr : &*passed)) return false;
  own.bytes = reservation;
  return true;
}

void Scheduler::step_aside(const JobEntry& job) {
  const std::lock_guard lock(mutex_);
  recall_expired();
  if (waiting_.empty()) return;
  Place& own = running_.at(rank_of(job));
  own.aside_until = Clock::now() + std::chrono::minutes(10);
  own.yield.request_stop();
}

uint64_t Scheduler::reserved_bytes() const {
  const std::lock_guard lock(mutex_);
  return bytes_after(kBeforeAll, kBeforeAll);
}

void Scheduler::serve(const Work& work) {
  std::unique_lock lock(mutex_);
  while (!closing_.stop_requested()) {
    const auto next = first_to_start();
    if (next == waiting_.end()) {
      changed_.wait(lock);
      continue;
    }
    const Place run = running_.insert(waiting_.extract(next)).position->second;
    run.job->begin_run();
    make_way();
    changed_.notify_one();  // The next may fit too.
    lock.unlock();
    work(*run.job, run.yield.get_token(), closing_.get_token());
    lock.lock();
    run.job->end_run();
    place(run.job, running_.extract(rank_of(*run.job)).mapped().aside_until);
  }
}

// A job past the limit runs only to fail, before it loads anything.
uint64_t Scheduler::reservation_for(uint64_t bytes) const {
  return bytes > options_.job_limit() ? 0 : bytes_with_parts(bytes, options_.job_limit());
}

uint64_t Scheduler::bytes_after(const Rank& rank, const Rank& except) const {
  uint64_t bytes = 0;
  for (const auto& [own, run] : running_) bytes += own > rank && own != except ? run.bytes : 0;
  return bytes;
}

// Jobs may pass one that waits for memory, but only within what that one will leave over. So it
// starts once those before it have ended.
bool Scheduler::fits(const Rank& rank, uint64_t bytes, const Places::value_type* passed) const {
  return bytes == 0 ||
         (bytes_after(kBeforeAll, rank) + bytes <= options_.max_bytes &&
          (passed == nullptr ||
           bytes_after(passed->first, rank) + bytes + passed->second.bytes <= options_.max_bytes));
}

Scheduler::Places::iterator Scheduler::first_to_start() {
  recall_expired();
  if (waiting_.empty() && !aside_.empty() &&
      fits(aside_.begin()->first, aside_.begin()->second.bytes, nullptr)) {
    aside_.begin()->second.aside_until = {};
    waiting_.insert(aside_.extract(aside_.begin()));
  }
  const Places::value_type* passed = nullptr;
  auto next = waiting_.begin();
  for (; next != waiting_.end() && !fits(next->first, next->second.bytes, passed); ++next) {
    if (passed == nullptr) passed = &*next;
  }
  return next;
}

void Scheduler::recall_expired() {
  for (auto next = aside_.begin(); next != aside_.end();) {
    const auto own = next++;
    if (own->second.aside_until > Clock::now()) continue;
    own->second.aside_until = {};
    waiting_.insert(aside_.extract(own));
    changed_.notify_one();
  }
}

void Scheduler::place(const std::shared_ptr<JobEntry>& job, Clock::time_point aside_until) {
  const Rank rank = rank_of(*job);
  const std::optional<uint64_t> bytes = job->bytes_to_run();
  if (const auto run = running_.find(rank); run != running_.end()) {
    if (!bytes) run->second.yield.request_stop();
    return;  // It is placed again when it has ended.
  }
  waiting_.erase(rank);
  aside_.erase(rank);
  if (bytes) {
    const uint64_t reservation = reservation_for(*bytes);
    const bool is_aside = aside_until > Clock::now();
    (is_aside ? aside_ : waiting_).emplace(rank, Place{job, reservation, {}, aside_until});
    job->show_queued(is_aside ? "its turn, as no connected worker could do it"
                     : reservation == 0
                         ? "its turn"
                         : "its turn, and " + format_bytes(reservation) + " of --max-memory");
  }
  make_way();
  changed_.notify_one();
}

// Asks running jobs to yield, the last first, where that lets one of higher priority start.
void Scheduler::make_way() {
  std::vector<Places::value_type*> staying;
  // What is free once those that were asked have gone.
  uint64_t threads = options_.max_running, bytes = options_.max_bytes;
  for (auto& run : running_) {
    if (run.second.yield.stop_requested()) continue;
    staying.push_back(&run);
    --threads;
    bytes -= run.second.bytes;
  }
  for (const auto& [rank, next] : waiting_) {
    size_t kept = staying.size();
    for (; threads == 0 || bytes < next.bytes; ++threads) {
      if (kept == 0 || staying[--kept]->first.first <= rank.first) return;
      bytes += staying[kept]->second.bytes;
    }
    for (; staying.size() > kept; staying.pop_back()) staying.back()->second.yield.request_stop();
    --threads;
    bytes -= next.bytes;
  }
}

}  // namespace cmcrt
