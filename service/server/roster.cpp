#include "service/server/roster.h"

#include "service/server/refusals.h"

namespace cmcrt {

void WorkerRecord::count(const Lease& lease) {
  primes += lease.indices.size();
  // A pause in its work is no part of its pace.
  if (lease.issued > last_report_ + std::chrono::seconds(1)) recent_.clear();
  last_report_ = Clock::now();
  recent_.emplace_back(lease.issued, lease.indices.size());
  if (recent_.size() > 8 * size_t{info.threads}) recent_.pop_front();
}

double WorkerRecord::primes_per_second() const {
  Clock::time_point first = last_report_;
  uint64_t total = 0;
  for (const auto& [issued, size] : recent_) {
    first = std::min(first, issued);
    total += size;
  }
  const double seconds = std::chrono::duration<double>(last_report_ - first).count();
  // The rate of a worker that has fallen silent sinks.
  return total == 0 ? 0
                    : static_cast<double>(total) / std::max(seconds, seconds_since(last_report_));
}

std::string Roster::ban_on(const WorkerInfo& worker) const {
  for (const std::string& name : {worker.name, worker.host}) {
    if (!worker.referee && sanctions_.banned.contains(name)) return name;
  }
  return "";
}

void Roster::refuse_if_banned(const WorkerInfo& worker) const {
  if (const std::string name = ban_on(worker); !name.empty())
    throw Banned("the coordinator has banned " + name + "; `cmcrt workers --allow` undoes that");
}

WorkerRecord& Roster::enter(const WorkerInfo& worker) {
  refuse_if_banned(worker);
  WorkerRecord& record = records_[worker.name];
  record.info = worker;
  record.trust = {};  // The same name may now be on another machine.
  ++record.processes;
  record.is_faulty = sanctions_.faulty.contains(worker.name);
  return record;
}

void Roster::leave(WorkerRecord& record) {
  constexpr size_t kMostDeparted = 1'000;
  if (--record.processes > 0) return;
  if (record.failed + record.lost == 0 && !record.is_faulty) {
    records_.erase(std::string(record.info.name));
    return;
  }
  std::erase(departed_, record.info.name);
  departed_.push_back(record.info.name);
  if (departed_.size() <= kMostDeparted) return;
  if (const WorkerRecord* const oldest = find(departed_.front());
      oldest != nullptr && oldest->processes == 0)
    records_.erase(departed_.front());
  departed_.pop_front();
}

WorkerRecord* Roster::find(const std::string& name) {
  const auto found = records_.find(name);
  return found == records_.end() ? nullptr : &found->second;
}

void Roster::set_sanctions(Sanctions sanctions) {
  sanctions_ = std::move(sanctions);
  for (auto& [name, record] : records_) record.is_faulty = sanctions_.faulty.contains(name);
}

}  // namespace cmcrt
