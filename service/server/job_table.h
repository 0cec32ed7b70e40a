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
  /// Locks and checks the folder. Throws InputError if it cannot be used.
  JobTable(const std::string& folder, const JobOptions& options, Dispatcher& dispatcher);
  JobTable(const JobTable&) = delete;
  JobTable& operator=(const JobTable&) = delete;
  ~JobTable() { stop(); }

  /// Resumes the unfinished jobs.
  void start();
  /// Asks every job to save itself and stop.
  void stop();

  /// Throws InputError, IdTaken, LimitReached and StorageError.
  v1::Job submit(const v1::SubmitJobRequest& request);
  v1::Job retry(const std::string& id);
  /// Throws NotFound. A job lasts as long as the table.
  [[nodiscard]] JobRunner& find(const std::string& id) const;
  /// Oldest first.
  [[nodiscard]] std::vector<JobRunner*> all() const;

 private:
  JobRunner& add(v1::Job record);
  void require_room();

  StateFolder folder_;
  JobContext context_;

  std::mutex admission_;  ///< Held to start or stop a job, which may wait for the disk.
  std::map<std::string, JobRunner*> by_request_id_;

  mutable std::mutex mutex_;
  std::vector<JobRunner*> in_order_;
  std::map<std::string, std::unique_ptr<JobRunner>> jobs_;
};

}  // namespace cmcrt
