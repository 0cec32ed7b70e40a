// All the jobs of a state folder.
#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "cmcrt/v1/jobs.pb.h"
#include "service/server/job_runner.h"
#include "service/store/state_folder.h"

namespace cmcrt {

/// Every member may be called from any thread. Destruction stops the jobs and saves them.
class JobTable {
 public:
  using Entry = std::shared_ptr<JobEntry>;

  /// Locks and checks the folder, and throws as StateFolder does.
  JobTable(const std::string& folder, const JobOptions& options, Dispatcher& dispatcher);
  JobTable(const JobTable&) = delete;
  JobTable& operator=(const JobTable&) = delete;
  ~JobTable() { scheduler_.join(); }

  /// Resumes the unfinished jobs.
  void start();
  /// Call it a few times a second. It tells watchers of changes, and saves new sanctions.
  void tick();
  /// Asks every job to save itself and stop.
  void stop() { scheduler_.close(); }
  /// Waits for that. Throws StorageError, and logs what is lost, if some could not be saved.
  void finish();

  /// Throws InputError, IdTaken, LimitReached and StorageError.
  v1::Job submit(const v1::SubmitJobRequest& request);
  /// These throw NotFound, and as JobEntry does.
  v1::Job cancel(const std::string& id);
  v1::Job set_paused(const std::string& id, bool paused);
  v1::Job retry(const std::string& id);
  void erase(const std::string& id);
  /// Stores the dispatcher's, if they have changed. Throws StorageError.
  void save_sanctions();

  /// Throws NotFound.
  [[nodiscard]] Entry find(const std::string& id) const;
  /// From that sequence number on, oldest first.
  [[nodiscard]] std::vector<Entry> all(uint64_t first = 0, size_t most = SIZE_MAX) const;
  [[nodiscard]] uint64_t next_sequence() const;
  [[nodiscard]] uint64_t reserved_bytes() const { return scheduler_.reserved_bytes(); }
  [[nodiscard]] uint64_t failed_rounds() const { return context_.failed_rounds; }

 private:
  Entry add(v1::Job record);
  void require_room() const;

  StateFolder folder_;
  Scheduler scheduler_;
  JobContext context_;

  std::mutex admission_;  ///< Held to add, retry or delete a job, which may wait for the disk.
  std::map<std::string, Entry> by_request_id_;

  std::mutex sanctions_mutex_;
  Sanctions saved_sanctions_;
  Clock::time_point next_sanctions_try_;  ///< tick()'s own.

  mutable std::mutex mutex_;
  uint64_t next_sequence_ = 0;
  std::map<uint64_t, Entry> in_order_;
  std::map<std::string, Entry> jobs_;
};

}  // namespace cmcrt
