#include "service/server/dispatcher.h"

#include <algorithm>
#include <utility>

#include "common/rpc/text.h"
#include "common/text/message_text.h"

namespace cmcrt {
namespace {

/// How often idle threads look for overdue leases.
constexpr std::chrono::milliseconds kOverdueCheck{250};

}  // namespace

void Dispatcher::open(std::shared_ptr<const Round> round) {
  const auto any_worker = [this](const JobQueue::WorkerTest& test) {
    return std::ranges::any_of(sessions_, [&](const auto& entry) {
      const Session& session = *entry.second;
      return !session.worker.referee && test(session.worker.name, session.stalled);
    });
  };
  const std::string id = round->job;
  JobQueue queue(std::move(round), any_worker);
  const std::lock_guard lock(mutex_);
  if (const auto job = jobs_.find(id); job != jobs_.end()) {
    job->second.queue.go_on_to(std::move(queue));
    call_off_needless();
  } else {
    jobs_.try_emplace(id, std::move(queue));
  }
  announce_work();
}

Harvest Dispatcher::collect(const std::string& job_id, Clock::duration patience,
                            const std::stop_token& stop) {
  std::unique_lock lock(mutex_);
  OpenJob& job = jobs_.at(job_id);
  job.news.wait_for(lock, stop, patience, [&] { return job.queue.has_harvest(); });
  if (job.queue.congested()) announce_work();
  return job.queue.reap();
}

void Dispatcher::close(const std::string& job_id) {
  const std::lock_guard lock(mutex_);
  jobs_.erase(job_id);
  call_off_needless();
}

uint64_t Dispatcher::join(const WorkerInfo& worker) {
  // Random, so that a session from before a restart is not taken for a new one.
  const uint64_t id = std::stoull(random_hex(16), nullptr, 16) | 1;
  auto session = std::make_shared<Session>();
  session->worker = worker;
  const std::lock_guard lock(mutex_);
  if (figures_.workers >= kMaxSessions) {
    throw LimitReached("the coordinator has its limit of " + std::to_string(kMaxSessions) +
                       " workers; use fewer processes with more threads");
  }
  sessions_[id] = std::move(session);
  if (!worker.referee) {
    ++figures_.workers;
    figures_.threads += worker.threads;
  }
  return id;
}

void Dispatcher::leave(uint64_t session_id, bool orderly) {
  const std::lock_guard lock(mutex_);
  const auto node = sessions_.extract(session_id);
  if (!node) return;
  Session& session = *node.mapped();
  for (const auto& [lease_id, held] : session.leases) {
    OpenJob& job = jobs_.at(held.lease->round->job);
    if (orderly) {
      job.queue.put_back(*held.lease);
    } else {
      job.queue.lose(*held.lease, session.worker);
      job.news.notify_all();
    }
    ++(orderly ? figures_.handed_back : figures_.lost);
    --figures_.leases;
  }
  if (!session.worker.referee) {
    --figures_.workers;
    figures_.threads -= session.worker.threads;
  }
  session.news.notify_all();
  announce_work();
}

std::vector<uint64_t> Dispatcher::called_off(uint64_t session_id, Clock::duration patience,
                                             const std::stop_token& stop) {
  std::unique_lock lock(mutex_);
  const std::shared_ptr<Session> session = find(session_id);
  session->news.wait_for(lock, stop, patience, [&] {
    return !session->called_off.empty() || !sessions_.contains(session_id);
  });
  return std::exchange(session->called_off, {});
}

std::vector<std::shared_ptr<const Lease>> Dispatcher::lease(uint64_t session_id, unsigned count,
                                                            Clock::duration patience,
                                                            const std::stop_token& stop) {
  const Clock::time_point deadline = Clock::now() + patience;
  std::vector<std::shared_ptr<const Lease>> leases;
  std::unique_lock lock(mutex_);
  find(session_id)->stalled = false;
  while (!stop.stop_requested()) {
    const std::shared_ptr<Session> session = find(session_id);
    while (leases.size() < count) {
      std::shared_ptr<const Lease> next = draw(*session);
      if (!next) break;
      leases.push_back(std::move(next));
    }
    if (!leases.empty()) break;
    const uint64_t epoch = work_epoch_;
    if (!session->worker.referee && session->leases.size() < session->worker.threads) {
      reissue_overdue();
    }
    const Clock::time_point until =
        jobs_.empty() ? deadline : std::min(deadline, Clock::now() + kOverdueCheck);
    ++session->waiters;
    const bool woken = work_.wait_until(lock, stop, until, [&] { return work_epoch_ != epoch; });
    --session->waiters;
    if (!woken && until == deadline) break;
  }
  return leases;
}

std::shared_ptr<const Round> Dispatcher::round_with_plan(uint64_t plan_id) const {
  const std::lock_guard lock(mutex_);
  for (const auto& [id, job] : jobs_) {
    if (job.queue.round()->plan && job.queue.round()->plan_id == plan_id) return job.queue.round();
  }
  throw NotFound("no job uses that plan any more");
}

std::shared_ptr<const Lease> Dispatcher::claim(uint64_t session_id, uint64_t lease) {
  const std::lock_guard lock(mutex_);
  Session& session = *find(session_id);
  session.stalled = false;
  const auto held = session.leases.find(lease);
  if (held != session.leases.end()) return held->second.lease;
  ++figures_.stale;
  return nullptr;
}

template <typename Action>
bool Dispatcher::end_lease(uint64_t session_id, const Lease& lease, const Action& action) {
  const std::lock_guard lock(mutex_);
  Session& session = *find(session_id);
  if (session.leases.erase(lease.id) == 0) {
    ++figures_.stale;
    return false;
  }
  --figures_.leases;
  // The job is open and in this round, or the lease would have been called off.
  OpenJob& job = jobs_.at(lease.round->job);
  const uint64_t waiting = job.queue.waiting();
  action(job.queue, session.worker);
  job.news.notify_all();
  if (job.queue.troubled()) call_off_needless();
  // A call of this worker that was refused a spare batch may now be owed one.
  const bool owed = session.waiters > 0 && std::ranges::any_of(jobs_, [](const auto& entry) {
                      return entry.second.queue.waiting() > 0;
                    });
  if (owed || job.queue.waiting() > waiting) announce_work();
  return true;
}

bool Dispatcher::report(uint64_t session_id, const Lease& lease, Result result) {
  check_result(lease, result);
  std::vector<uint64_t> digests;
  if (lease.round->failures > 0) {
    for (const Residues& prime : result.primes) digests.push_back(digest(bytes_of(prime.values)));
  }
  return end_lease(session_id, lease, [&](JobQueue& queue, const WorkerInfo& worker) {
    ++figures_.accepted;
    figures_.primes += lease.task.primes.size();
    queue.accept(lease, worker, std::move(result), digests);
  });
}

bool Dispatcher::fail(uint64_t session_id, const Lease& lease, const std::string& cause) {
  return end_lease(session_id, lease, [&](JobQueue& queue, const WorkerInfo& worker) {
    ++figures_.failed;
    queue.fail(lease, worker, printable(cause, 500));
  });
}

DispatchFigures Dispatcher::figures() const {
  const std::lock_guard lock(mutex_);
  return figures_;
}

std::shared_ptr<Dispatcher::Session> Dispatcher::find(uint64_t session_id) const {
  const auto found = sessions_.find(session_id);
  if (found == sessions_.end()) throw NotFound("the session has ended; join again");
  return found->second;
}

// Start-time fair queuing: the job that has had the least worker time goes next, and one that was
// absent returns level with the others instead of ahead of them.
std::shared_ptr<const Lease> Dispatcher::draw(Session& session) {
  const WorkerInfo& worker = session.worker;
  if (session.stalled || session.leases.size() >= 2 * size_t{worker.threads}) return nullptr;
  const bool spare = session.leases.size() >= worker.threads;
  std::vector<OpenJob*> candidates;
  for (auto& [id, job] : jobs_) {
    job.served = std::max(job.served, clock_);
    if (job.queue.waiting() > 0 && (worker.scans || !job.queue.round()->scan))
      candidates.push_back(&job);
  }
  std::ranges::sort(candidates, {}, &OpenJob::served);
  for (OpenJob* job : candidates) {
    // A spare batch only hides latency, so a round's last primes are kept for idle threads. To
    // give another job's instead would keep this worker from ever being idle for them.
    if (spare && job->queue.waiting() < figures_.threads * worker.lanes) break;
    Lease lease = job->queue.draw(worker, figures_.threads);
    if (lease.indices.empty()) continue;
    clock_ = job->served;
    job->served += job->queue.seconds_per_prime() * static_cast<double>(lease.indices.size());
    Held& held = session.leases[++last_lease_];
    lease.id = last_lease_;
    lease.issued = Clock::now();
    lease.called_off = held.call_off.get_token();
    held.lease = std::make_shared<const Lease>(std::move(lease));
    ++figures_.leases;
    return held.lease;
  }
  return nullptr;
}

void Dispatcher::reissue_overdue() {
  if (Clock::now() - last_overdue_check_ < kOverdueCheck / 2) return;
  last_overdue_check_ = Clock::now();
  const uint64_t before = figures_.reissued;
  for (auto& [id, session] : sessions_) {
    for (auto& [lease_id, held] : session->leases) {
      if (held.overdue || session->worker.referee ||
          !jobs_.at(held.lease->round->job).queue.reissue_if_overdue(*held.lease)) {
        continue;
      }
      held.overdue = session->stalled = true;
      ++figures_.reissued;
    }
  }
  if (figures_.reissued != before) announce_work();
}

void Dispatcher::call_off_needless() {
  const uint64_t before = figures_.leases;
  for (auto& entry : sessions_) {
    Session& session = *entry.second;
    const size_t ended = std::erase_if(session.leases, [&](auto& item) {
      const Lease& lease = *item.second.lease;
      if (const auto job = jobs_.find(lease.round->job); job != jobs_.end()) {
        JobQueue& queue = job->second.queue;
        if (!queue.needless(lease, session.worker)) return false;
        if (lease.round == queue.round()) queue.put_back(lease);
      }
      std::stop_source(item.second.call_off).request_stop();
      session.called_off.push_back(lease.id);
      return true;
    });
    figures_.leases -= ended;
    if (ended > 0) session.news.notify_all();
  }
  if (figures_.leases != before) announce_work();
}

void Dispatcher::announce_work() {
  ++work_epoch_;
  work_.notify_all();
}

}  // namespace cmcrt
