// The dispatcher's sessions: joining, leaving, and being turned away.
#include <spdlog/spdlog.h>

#include <algorithm>
#include <climits>
#include <utility>

#include "common/rpc/text.h"
#include "common/text/message_text.h"
#include "service/server/dispatcher.h"

namespace cmcrt {

uint64_t Dispatcher::join(const WorkerInfo& worker, std::function<void()> on_news) {
  // Random, so that a session from before a restart is not taken for a new one.
  const uint64_t id = std::stoull(random_hex(16), nullptr, 16) | 1;
  const std::lock_guard lock(mutex_);
  if (figures_.workers >= kMaxSessions) {
    throw LimitReached("the coordinator has its limit of " + std::to_string(kMaxSessions) +
                       " workers; use fewer processes with more threads");
  }
  // The referee is beyond all sanctions, whatever a worker may call itself.
  WorkerRecord& record = worker.referee ? referee_record_ : roster_.enter(worker);
  Session& session = sessions_[id];
  session.worker = worker;
  session.record = &record;
  session.on_news = std::move(on_news);
  if (!worker.referee) {
    ++figures_.workers;
    figures_.threads += worker.threads;
  }
  return id;
}

bool Dispatcher::leave(uint64_t session_id, bool orderly) {
  const Turn turn(*this);
  auto node = sessions_.extract(session_id);
  if (!node) return false;
  Session& session = node.mapped();
  while (!session.waits.empty()) end_wait(*session.waits.begin(), {});
  for (const auto& [lease_id, held] : session.leases) {
    OpenJob& job = jobs_.at(held.lease->round->job);
    if (orderly) {
      job.queue.put_back(*held.lease);
    } else {
      job.queue.lose(*held.lease, session.worker);
      job.news.notify_all();
      ++session.record->lost;
    }
    ++(orderly ? figures_.handed_back : figures_.lost);
    --figures_.leases;
    has_new_work_ = true;
  }
  if (!session.worker.referee) {
    --figures_.workers;
    figures_.threads -= session.worker.threads;
    roster_.leave(*session.record);
  }
  tell(session);
  return true;
}

News Dispatcher::news(uint64_t session_id) {
  const std::lock_guard lock(mutex_);
  Session& session = find(session_id);
  if (session.on_news) roster_.refuse_if_banned(session.worker);
  return {std::exchange(session.called_off, {}), session.draining && session.leases.empty()};
}

void Dispatcher::convict_if_spare(const Exclusion& exclusion) {
  const Turn turn(*this);
  if (any_worker(INT_MAX, [&](const ConnectedWorker& other) {
        return other.worker.name != exclusion.worker;
      })) {
    convict(exclusion);
  } else if (WorkerRecord* const record = roster_.find(exclusion.worker)) {
    record->fault = exclusion.cause;
    record->trust = {};
  }
}

unsigned Dispatcher::drain(const std::string& name) {
  const Turn turn(*this);
  unsigned count = 0;
  for (auto& [id, session] : sessions_) {
    if (!session.has_name(name)) continue;
    ++count;
    session.draining = true;
    tell(session);
  }
  if (count == 0) throw NotFound("no connected worker or host is named " + excerpt(name));
  return count;
}

unsigned Dispatcher::ban(const std::string& name) {
  const Turn turn(*this);
  Sanctions next = roster_.sanctions();
  next.banned.insert(name);
  set_sanctions(std::move(next));
  call_off_needless();
  unsigned count = 0;
  for (const auto& [id, session] : sessions_) {
    if (!session.has_name(name)) continue;
    ++count;
    tell(session);
  }
  return count;
}

unsigned Dispatcher::allow(const std::string& name) {
  const Turn turn(*this);
  Sanctions next = roster_.sanctions();
  next.banned.erase(name);
  next.faulty.erase(name);
  for (const auto& [own, record] : roster_.records()) {
    if (record.info.host == name) next.faulty.erase(own);
  }
  unsigned count = 0;
  for (auto& [id, session] : sessions_) {
    if (!session.has_name(name)) continue;
    ++count;
    session.draining = false;
    session.record->trust = {};
  }
  if (count == 0 && next == roster_.sanctions())
    throw NotFound("no worker, host or ban is named " + excerpt(name));
  set_sanctions(std::move(next));
  has_new_work_ = true;
  return count;
}

Sanctions Dispatcher::sanctions() const {
  const std::lock_guard lock(mutex_);
  return roster_.sanctions();
}

void Dispatcher::restore(Sanctions sanctions) {
  const std::lock_guard lock(mutex_);
  set_sanctions(std::move(sanctions));
}

std::vector<WorkerView> Dispatcher::workers() const {
  std::map<std::string, WorkerView> views;
  const std::lock_guard lock(mutex_);
  for (const auto& [name, record] : roster_.records()) {
    WorkerView& view =
        views[name] = {.info = record.info,
                       .primes = record.primes,
                       .confirmed = record.confirmed,
                       .failed = record.failed,
                       .lost = record.lost,
                       .fault = record.fault,
                       .banned = !roster_.ban_on(record.info).empty() && record.processes == 0};
    view.info.threads = 0;
  }
  for (const auto& [name, cause] : roster_.sanctions().faulty) {
    WorkerView& view = views.try_emplace(name, WorkerView{.info{name, 0}}).first->second;
    view.faulty = true;
    view.fault = cause;
  }
  for (const auto& [id, session] : sessions_) {
    if (session.worker.referee) continue;
    WorkerView& view = views.at(session.worker.name);
    view.connected = true;
    view.draining |= session.draining;
    view.banned |= session.banned;
    view.info.threads += session.worker.threads;
    view.leases += session.leases.size();
    if (!session.leases.empty()) view.primes_per_second = session.record->primes_per_second();
  }
  std::vector<WorkerView> list;
  list.reserve(views.size());
  for (auto& [name, view] : views) list.push_back(std::move(view));
  return list;
}

DispatchFigures Dispatcher::figures() const {
  const std::lock_guard lock(mutex_);
  return figures_;
}

Dispatcher::Session& Dispatcher::find(uint64_t session_id) {
  const auto found = sessions_.find(session_id);
  if (found == sessions_.end()) throw NotFound("the session has ended; join again");
  found->second.last_call = Clock::now();
  return found->second;
}

void Dispatcher::set_sanctions(Sanctions sanctions) {
  roster_.set_sanctions(std::move(sanctions));
  for (auto& [id, session] : sessions_) session.banned = !roster_.ban_on(session.worker).empty();
}

bool Dispatcher::any_worker(int priority, const JobQueue::WorkerTest& test) const {
  const auto is_wanted_elsewhere = [&](const WorkerInfo& worker) {
    return std::ranges::any_of(jobs_, [&](const auto& job) {
      const JobQueue& queue = job.second.queue;
      return queue.round()->priority > priority && queue.waiting() > 0 && queue.suits(worker);
    });
  };
  const Clock::time_point lately = Clock::now() - std::chrono::seconds(1);
  return std::ranges::any_of(sessions_, [&](const auto& entry) {
    const Session& session = entry.second;
    const bool active =
        !session.leases.empty() || !session.waits.empty() || session.last_call > lately;
    return !session.worker.referee && session.takes_work() &&
           test({session.worker, session.stalled || is_wanted_elsewhere(session.worker), active});
  });
}

void Dispatcher::tell(const Session& session) {
  if (session.on_news) due_calls_.push_back(session.on_news);
}

void Dispatcher::convict(Exclusion exclusion) {
  Sanctions next = roster_.sanctions();
  if (!next.faulty.emplace(exclusion.worker, exclusion.cause).second) return;
  exclusion.fault_number = next.last_fault_number() + 1;
  next.fault_numbers[exclusion.worker] = exclusion.fault_number;
  set_sanctions(std::move(next));
  ++figures_.exclusions;
  due_calls_.emplace_back([exclusion] {
    spdlog::warn("worker {} is faulty, and gets no more work: {}", exclusion.worker,
                 exclusion.cause);
  });
  for (auto& [id, job] : jobs_) {
    job.queue.distrust(exclusion);
    job.news.notify_all();
  }
  call_off_needless();
  has_new_work_ = true;
}

}  // namespace cmcrt
