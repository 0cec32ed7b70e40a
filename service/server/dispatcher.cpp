// The dispatcher's jobs and leases; dispatcher_workers.cpp has its sessions.
#include "service/server/dispatcher.h"

#include <algorithm>
#include <future>
#include <utility>

#include "common/text/message_text.h"
#include "service/server/delivery.h"

namespace cmcrt {
namespace {

/// Overdue leases are looked for at most this often.
constexpr std::chrono::milliseconds kOverdueCheck{125};

}  // namespace

Dispatcher::Turn::~Turn() {
  Dispatcher& all = dispatcher_;
  if (std::exchange(all.has_new_work_, false)) {
    for (auto next = all.idle_waits_.begin();
         next != all.idle_waits_.end() && all.has_waiting_work();)
      all.serve(*next++);
  }
  const std::vector<std::function<void()>> calls = std::exchange(all.due_calls_, {});
  lock.unlock();
  for (const std::function<void()>& call : calls) call();
}

void Dispatcher::open(std::shared_ptr<const Round> round) {
  const std::string id = round->job;
  const int priority = round->priority;
  JobQueue queue(std::move(round), std::bind_front(&Dispatcher::any_worker, this, priority));
  const Turn turn(*this);
  if (const auto job = jobs_.find(id); job != jobs_.end()) {
    job->second.queue.go_on_to(std::move(queue));
    call_off_needless();
  } else {
    jobs_.try_emplace(id, std::move(queue));
  }
  has_new_work_ = true;
}

Harvest Dispatcher::collect(const std::string& job_id, Clock::duration patience,
                            const std::stop_token& stop) {
  Turn turn(*this);
  OpenJob& job = jobs_.at(job_id);
  job.news.wait_for(turn.lock, stop, patience, [&] { return job.queue.has_harvest(); });
  has_new_work_ = job.queue.congested();
  Harvest harvest = job.queue.reap();
  figures_.repeated += harvest.repeated;
  figures_.exclusions += std::ranges::count(harvest.exclusions, false, &Exclusion::is_wrong);
  return harvest;
}

void Dispatcher::reopen(const std::string& job_id, std::span<const uint64_t> indices) {
  const Turn turn(*this);
  jobs_.at(job_id).queue.reopen(indices);
  has_new_work_ = true;
}

void Dispatcher::close(const std::string& job_id) {
  const Turn turn(*this);
  if (jobs_.erase(job_id) > 0) call_off_needless();
}

uint64_t Dispatcher::ask(uint64_t session_id, unsigned count, Clock::duration patience,
                         std::function<void(Leases)> answer) {
  const Turn turn(*this);
  Session& session = find(session_id);
  session.stalled = false;
  const uint64_t ticket = ++last_ticket_;
  waits_.emplace(ticket, Wait{&session, count, Clock::now() + patience, std::move(answer)});
  session.waits.insert(ticket);
  note_idleness(session);
  serve(ticket);
  if (waits_.contains(ticket)) reissue_overdue();
  return ticket;
}

void Dispatcher::give_up(uint64_t ticket) {
  const Turn turn(*this);
  if (waits_.contains(ticket)) end_wait(ticket, {});
}

Dispatcher::Leases Dispatcher::lease(uint64_t session_id, unsigned count, Clock::duration patience,
                                     const std::stop_token& stop) {
  const auto promise = std::make_shared<std::promise<Leases>>();
  std::future<Leases> answer = promise->get_future();
  const uint64_t ticket = ask(session_id, count, patience,
                              [promise](Leases leases) { promise->set_value(std::move(leases)); });
  const std::stop_callback on_stop(stop, [&] { give_up(ticket); });
  if (answer.wait_for(patience) == std::future_status::timeout) give_up(ticket);
  return answer.get();
}

void Dispatcher::tick() {
  const Turn turn(*this);
  const Clock::time_point now = Clock::now();
  for (auto next = waits_.begin(); next != waits_.end();) {
    const auto& [ticket, wait] = *next++;
    if (wait.deadline <= now) {
      end_wait(ticket, {});
    } else if (!idle_waits_.contains(ticket)) {
      serve(ticket);
    }
  }
  reissue_overdue();
  has_new_work_ = true;  // Time alone ends a worker's rest, or leaves it without a partner.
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
  Session& session = find(session_id);
  session.stalled = false;
  const auto held = session.leases.find(lease);
  if (held != session.leases.end()) return held->second.lease;
  ++figures_.stale;
  return nullptr;
}

template <typename Action>
bool Dispatcher::end_lease(uint64_t session_id, const Lease& lease, const Action& action) {
  const Turn turn(*this);
  Session& session = find(session_id);
  if (session.leases.erase(lease.id) == 0) {
    ++figures_.stale;
    return false;
  }
  --figures_.leases;
  // The job is open and in this round, or the lease would have been called off.
  OpenJob& job = jobs_.at(lease.round->job);
  const uint64_t waiting = job.queue.waiting();
  action(job.queue, session);
  job.news.notify_all();
  if (job.queue.troubled()) call_off_needless();
  if (session.draining) tell(session);
  has_new_work_ |= job.queue.waiting() > waiting;
  note_idleness(session);
  // It was refused a spare batch, and may now be owed one.
  if (!session.waits.empty()) serve(*session.waits.begin());
  return true;
}

bool Dispatcher::report(uint64_t session_id, const Lease& lease, Result result,
                        std::shared_ptr<void> room) {
  Delivery delivery = checked_delivery(lease, std::move(result));
  delivery.room = std::move(room);
  return end_lease(session_id, lease, [&](JobQueue& queue, Session& session) {
    ++figures_.accepted;
    figures_.primes += lease.task.primes.size();
    if (lease.round->scan) ++figures_.shards;
    session.record->count(lease);
    const CheckOutcome outcome = queue.accept(lease, session.worker, std::move(delivery));
    for (const std::string& name : outcome.confirmed) {
      if (WorkerRecord* const record = roster_.find(name)) ++record->confirmed;
    }
    for (const Exclusion& exclusion : outcome.refuted) {
      const WorkerRecord* const record = roster_.find(exclusion.worker);
      const bool was_at_work = record != nullptr && record->processes > 0 && !record->is_faulty;
      convict(exclusion);
      if (was_at_work) queue.fail_if_deserted(exclusion);
    }
  });
}

bool Dispatcher::fail(uint64_t session_id, const Lease& lease, const std::string& cause) {
  return end_lease(session_id, lease, [&](JobQueue& queue, Session& session) {
    ++figures_.failed;
    ++session.record->failed;
    session.record->fault = printable(cause, 500);
    queue.fail(lease, session.worker, session.record->fault);
  });
}

bool Dispatcher::has_waiting_work() const {
  return std::ranges::any_of(jobs_, [](const auto& job) { return job.second.queue.waiting() > 0; });
}

// Among jobs of one priority, start-time fair queuing: the job that has had the least worker time
// goes next, and one that was absent returns level with the others instead of ahead of them.
std::shared_ptr<const Lease> Dispatcher::draw(Session& session) {
  const WorkerInfo& worker = session.worker;
  if (session.stalled || !session.takes_work() ||
      session.leases.size() >= 2 * size_t{worker.threads})
    return nullptr;
  const bool spare = session.leases.size() >= worker.threads;
  std::vector<OpenJob*> candidates;
  for (auto& [id, job] : jobs_) {
    job.served = std::max(job.served, clock_);
    if (job.queue.waiting() > 0 && job.queue.suits(worker)) candidates.push_back(&job);
  }
  std::ranges::sort(candidates, {}, [](const OpenJob* job) {
    return std::pair(-job->queue.round()->priority, job->served);
  });
  for (OpenJob* job : candidates) {
    // A spare batch only hides latency, so a round's last primes are kept for idle threads. To
    // give another job's instead would keep this worker from ever being idle for them.
    if (spare && job->queue.waiting() < figures_.threads * worker.lanes) break;
    Lease lease = job->queue.draw(worker, session.record->trust, figures_.threads);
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

void Dispatcher::note_idleness(const Session& session) {
  if (session.leases.size() < session.worker.threads)
    idle_waits_.insert(session.waits.begin(), session.waits.end());
}

void Dispatcher::serve(uint64_t ticket) {
  const Wait& wait = waits_.at(ticket);
  Leases leases;
  while (leases.size() < wait.count) {
    std::shared_ptr<const Lease> next = draw(*wait.session);
    if (!next) break;
    leases.push_back(std::move(next));
  }
  if (!leases.empty()) end_wait(ticket, std::move(leases));
}

void Dispatcher::end_wait(uint64_t ticket, Leases leases) {
  Wait wait = std::move(waits_.extract(ticket).mapped());
  idle_waits_.erase(ticket);
  wait.session->waits.erase(ticket);
  wait.session->last_call = Clock::now();
  due_calls_.emplace_back(std::bind_front(std::move(wait.answer), std::move(leases)));
}

void Dispatcher::reissue_overdue() {
  if (jobs_.empty() || Clock::now() - last_overdue_check_ < kOverdueCheck) return;
  last_overdue_check_ = Clock::now();
  // Only for a job that an idle thread could help.
  std::set<const Round*> helped;
  for (auto& [id, job] : jobs_) {
    for (const uint64_t ticket : idle_waits_) {
      const Session& idle = *waits_.at(ticket).session;
      if (idle.worker.referee || !idle.takes_work() || !job.queue.suits(idle.worker)) continue;
      helped.insert(job.queue.round().get());
      break;
    }
  }
  if (helped.empty()) return;
  for (auto& [id, session] : sessions_) {
    for (auto& [lease_id, held] : session.leases) {
      if (held.overdue || session.worker.referee || !helped.contains(held.lease->round.get()) ||
          !jobs_.at(held.lease->round->job).queue.reissue_if_overdue(*held.lease)) {
        continue;
      }
      held.overdue = session.stalled = has_new_work_ = true;
      ++figures_.reissued;
    }
  }
}

void Dispatcher::call_off_needless() {
  for (auto& entry : sessions_) {
    Session& session = entry.second;
    const size_t ended = std::erase_if(session.leases, [&](auto& item) {
      const Lease& lease = *item.second.lease;
      if (const auto job = jobs_.find(lease.round->job); job != jobs_.end()) {
        JobQueue& queue = job->second.queue;
        if (!session.is_barred() && !queue.needless(lease, session.worker)) return false;
        if (lease.round == queue.round()) queue.put_back(lease);
      }
      std::stop_source(item.second.call_off).request_stop();
      session.called_off.push_back(lease.id);
      return true;
    });
    if (ended == 0) continue;
    figures_.leases -= ended;
    // A worker that was only slow shows by asking again that it is not stalled.
    while (session.stalled && !session.waits.empty()) end_wait(*session.waits.begin(), {});
    note_idleness(session);
    tell(session);
    has_new_work_ = true;
  }
}

}  // namespace cmcrt
