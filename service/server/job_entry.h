// One job as the calls see it: its record and its file, whether it runs or not.
#pragma once

#include <atomic>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <mutex>

#include "cmcrt/v1/jobs.pb.h"
#include "service/server/lease.h"
#include "service/store/job_file.h"

namespace cmcrt {

/// Every member may be called from any thread. Those that use the file may wait for a checkpoint,
/// and throw NotFound once the job is deleted.
class JobEntry {
 public:
  /// `file` must hold the job already. Of one that is done, only brief_of is needed.
  JobEntry(v1::Job record, std::filesystem::path file, uint64_t number);

  const std::string id;
  const uint64_t sequence;  ///< Rises in the order of submission.
  const int priority;

  /// As brief_of gives it.
  [[nodiscard]] v1::Job brief() const;
  /// Of a finished job, it comes from the file.
  [[nodiscard]] v1::Job record() const;
  [[nodiscard]] bool done() const;
  /// What it is known to need; nullopt if it is done or paused.
  [[nodiscard]] std::optional<uint64_t> bytes_to_run() const;

  struct Ages {
    double checkpoint = 0, progress = 0;
  };
  /// In seconds, and at most since it began to run; nullopt unless it runs.
  [[nodiscard]] std::optional<Ages> ages() const;

  /// `poke` is called at once when the job ends, and by tick() if it has changed.
  uint64_t watch(std::function<void()> poke);
  void unwatch(uint64_t ticket);
  void tick();

  // For users. These throw WrongState, and StorageError with nothing changed.

  [[nodiscard]] PartReader coefficients() const;
  [[nodiscard]] std::vector<SearchRow> rows(uint64_t first) const;  ///< Those known so far.
  void cancel();
  void set_paused(bool paused);
  void retry();
  void erase();

  // For readers of the file.

  [[nodiscard]] std::string file_name() const { return file_.filename(); }
  /// With a result that could not be stored.
  [[nodiscard]] PartReader open() const;
  [[nodiscard]] std::optional<std::string> chunk(const PartReader& reader, const std::string& part,
                                                 size_t position) const;
  /// Asks the runner to put off its periodic checkpoints for so long.
  void hold_checkpoints(Clock::duration time) { held_until_ = Clock::now() + time; }
  [[nodiscard]] bool checkpoints_held() const { return Clock::now() < held_until_.load(); }

  // For the scheduler and the runner. Once the job is cancelled, they change nothing.

  void show_queued(const std::string& waiting_for);
  void begin_run();
  void end_run();
  [[nodiscard]] StoredJob load() const;
  void publish(const v1::Job& draft);
  /// Keeps the first `index` rows, and then the row if there is one.
  void set_row(uint64_t index, const SearchRow* row);
  /// Calls `write` with the file to itself, and publishes the draft. What it throws becomes the
  /// draft's storage problem, and then a `result` is kept for readers.
  bool save(v1::Job& draft, const std::function<void(const std::filesystem::path&)>& write,
            std::shared_ptr<const StoredParts> result = nullptr);

 private:
  [[nodiscard]] PartReader open_locked() const;
  [[nodiscard]] v1::Job record_locked() const;
  void show(v1::Job record, bool is_stored);
  void edit(const std::function<void(v1::Job&)>& change);
  void poke_watchers();

  const std::filesystem::path file_;
  std::atomic<Clock::time_point> held_until_{};

  mutable std::mutex file_mutex_;  ///< Held while the file is used. Taken before mutex_.
  std::shared_ptr<const StoredParts> unsaved_;
  bool is_deleted_ = false;

  mutable std::mutex mutex_;
  v1::Job record_;
  bool is_brief_;  ///< Whether the whole record is only in the file.
  bool is_running_ = false, has_changed_ = false;
  std::vector<SearchRow> rows_;  ///< Of a search, while it runs.
  Clock::time_point saved_at_, advanced_at_, poked_at_;
  std::map<uint64_t, std::function<void()>> watchers_;
  uint64_t last_ticket_ = 0;
};

}  // namespace cmcrt
