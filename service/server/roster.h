// What is known of the workers, by name and over all jobs, and which of them get no work.
#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <string>

#include "service/server/lease.h"
#include "service/server/sampler.h"
#include "service/store/sanctions.h"

namespace cmcrt {

struct WorkerRecord {
  WorkerInfo info;  ///< Of its latest process.
  unsigned processes = 0;
  Trust trust;
  uint64_t primes = 0, confirmed = 0, failed = 0, lost = 0;
  std::string fault;       ///< The last that it had, short of wrong arithmetic.
  bool is_faulty = false;  ///< As the sanctions have it.

  void count(const Lease& lease);
  /// Over its last few batches.
  [[nodiscard]] double primes_per_second() const;

 private:
  std::deque<std::pair<Clock::time_point, uint64_t>> recent_;  ///< When each was issued; its size.
  Clock::time_point last_report_;
};

/// Not synchronised.
class Roster {
 public:
  /// The record lasts at least until the worker has left. Throws Banned.
  WorkerRecord& enter(const WorkerInfo& worker);
  /// The name or the host by which it is banned; empty if it is not.
  [[nodiscard]] std::string ban_on(const WorkerInfo& worker) const;
  void refuse_if_banned(const WorkerInfo& worker) const;
  void leave(WorkerRecord& record);
  /// Null if there is none.
  WorkerRecord* find(const std::string& name);
  [[nodiscard]] const std::map<std::string, WorkerRecord>& records() const { return records_; }

  [[nodiscard]] const Sanctions& sanctions() const { return sanctions_; }
  void set_sanctions(Sanctions sanctions);

 private:
  std::map<std::string, WorkerRecord> records_;
  std::deque<std::string> departed_;  ///< With faults, which keep their records; oldest first.
  Sanctions sanctions_;
};

}  // namespace cmcrt
