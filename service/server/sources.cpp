#include "service/server/sources.h"

#include "common/rpc/text.h"
#include "common/rpc/transport.h"
#include "service/store/job_result.h"

namespace cmcrt {
namespace {

constexpr size_t kEntriesAtOnce = 256;  // A row is below 5 kB, and a worker below 3.

/// While a job's file is copied, its checkpoints wait; but no longer than this for a silent reader.
constexpr std::chrono::seconds kBackupPatience{30};

class Backup {
 public:
  Backup(std::vector<JobTable::Entry> jobs, const Sanctions& sanctions) : jobs_(std::move(jobs)) {
    if (sanctions != Sanctions{})
      sanctions_ = std::make_shared<const StoredParts>(parts_of(sanctions));
  }
  Backup(const Backup&) = delete;
  Backup& operator=(const Backup&) = delete;
  ~Backup() { close_file(); }

  StreamAction next(v1::BackupPiece& piece) {
    while (sanctions_ || place_ < jobs_.size()) {
      try {
        if (read(piece)) return StreamAction::kSend;
        file_.reset();  // It was saved meanwhile.
      } catch (const NotFound&) {
        close_file();
      }
      piece.Clear();
    }
    return StreamAction::kEnd;
  }

 private:
  bool read(v1::BackupPiece& piece) {
    JobEntry* const job = sanctions_ ? nullptr : jobs_[place_].get();
    if (job != nullptr) job->hold_checkpoints(kBackupPatience);
    if (!file_) {
      file_ = job != nullptr ? job->open() : PartReader(sanctions_);
      piece.set_file(job != nullptr ? job->file_name() : kSanctionsFile);
      piece.set_format(file_->format());
      part_ = file_->sizes().begin();
      position_ = 0;
    }
    std::optional<std::string> data = job != nullptr ? job->chunk(*file_, part_->first, position_)
                                                     : file_->chunk(part_->first, position_);
    if (!data) return false;
    piece.set_part(part_->first);
    piece.set_data(*std::move(data));
    if (++position_ < part_->second) return true;
    position_ = 0;
    piece.set_ends_file(++part_ == file_->sizes().end());
    if (piece.ends_file()) close_file();
    return true;
  }

  void close_file() {
    file_.reset();
    if (std::exchange(sanctions_, nullptr) == nullptr && place_ < jobs_.size())
      jobs_[place_++]->hold_checkpoints({});
  }

  std::shared_ptr<const StoredParts> sanctions_;  ///< Until they are sent, first of all.
  std::vector<JobTable::Entry> jobs_;
  size_t place_ = 0;
  std::optional<PartReader> file_;
  std::map<std::string, size_t>::const_iterator part_;
  size_t position_ = 0;
};

v1::Worker::State state_of(const WorkerView& view) {
  if (view.faulty) return v1::Worker::FAULTY;
  if (view.banned) return v1::Worker::BANNED;
  if (!view.connected) return v1::Worker::GONE;
  if (view.draining) return v1::Worker::DRAINING;
  return view.leases > 0 ? v1::Worker::WORKING : v1::Worker::IDLE;
}

}  // namespace

v1::Job shown_record(const JobEntry& job, const Dispatcher& dispatcher) {
  v1::Job record = job.record();
  if (!record.has_search()) return record;
  for (const std::string& doubt : doubts_of(record, dispatcher.sanctions()))
    record.add_warnings(doubt);
  return record;
}

Stream<v1::Job>::Source changes_of(const JobTable::Entry& job, const Dispatcher& dispatcher,
                                   std::function<void()> poke) {
  const auto watching =
      finally([job, ticket = job->watch(std::move(poke))] { job->unwatch(ticket); });
  return [job, &dispatcher, watching, sent = std::optional<uint64_t>(),
          has_ended = false](v1::Job& next) mutable {
    if (has_ended) return StreamAction::kEnd;
    next = shown_record(*job, dispatcher);
    has_ended = next.done();
    const uint64_t print = digest(next.SerializeAsString());
    return std::exchange(sent, print) == print ? StreamAction::kWait : StreamAction::kSend;
  };
}

Stream<v1::Coefficients>::Source coefficients_of(const JobTable::Entry& job, uint64_t first) {
  static const std::string kPart = "coefficients";
  return [job, first, file = job->coefficients(), position = size_t{0}, index = uint64_t{0},
          text = std::string()](v1::Coefficients& lines) mutable {
    for (size_t bytes = 0; bytes < kChunkBytes && position < file.sizes().at(kPart);) {
      size_t from = 0, end = text.size();  // What is left has no line feed.
      text += job->chunk(file, kPart, position++).value();
      for (; (end = text.find('\n', end)) != std::string::npos; from = ++end) {
        if (index++ < first) continue;
        lines.add_hexadecimal(&text[from], end - from);
        bytes += end - from + 4;
      }
      text.erase(0, from);
    }
    return lines.hexadecimal().empty() ? StreamAction::kEnd : StreamAction::kSend;
  };
}

Stream<v1::Rows>::Source rows_in_pages(std::vector<SearchRow> rows) {
  return [rows = std::move(rows), next = size_t{0}](v1::Rows& page) mutable {
    for (const size_t end = std::min(rows.size(), next + kEntriesAtOnce); next < end; ++next)
      add_row(page, rows[next]);
    return page.rows().empty() ? StreamAction::kEnd : StreamAction::kSend;
  };
}

Stream<v1::Workers>::Source workers_in_pages(const Dispatcher& dispatcher) {
  return [views = dispatcher.workers(), banned = dispatcher.sanctions().banned,
          next = size_t{0}](v1::Workers& page) mutable {
    for (const size_t end = std::min(views.size(), next + kEntriesAtOnce); next < end; ++next)
      *page.add_workers() = to_message(views[next]);
    for (size_t i = 0; i < kEntriesAtOnce && !banned.empty(); ++i)
      page.add_banned(banned.extract(banned.begin()).value());
    return page.ByteSizeLong() == 0 ? StreamAction::kEnd : StreamAction::kSend;
  };
}

Stream<v1::BackupPiece>::Source backup_of(const JobTable& jobs, const Dispatcher& dispatcher) {
  return std::bind_front(&Backup::next,
                         std::make_shared<Backup>(jobs.all(), dispatcher.sanctions()));
}

v1::Worker to_message(const WorkerView& view) {
  v1::Worker worker;
  worker.set_name(view.info.name);
  worker.set_state(state_of(view));
  worker.set_host(view.info.host);
  worker.set_backend(view.info.backend);
  worker.set_threads(view.info.threads);
  worker.set_memory_bytes(view.info.memory_bytes);
  worker.set_primes(view.primes);
  worker.set_primes_per_second(view.primes_per_second);
  worker.set_confirmed(view.confirmed);
  worker.set_failed_batches(view.failed);
  worker.set_lost_batches(view.lost);
  worker.set_fault(view.fault);
  return worker;
}

}  // namespace cmcrt
