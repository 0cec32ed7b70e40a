#include "service/server/job_entry.h"

#include <spdlog/spdlog.h>

#include <tuple>
#include <utility>

#include "common/text/message_text.h"
#include "service/server/refusals.h"
#include "service/store/job_record.h"

namespace cmcrt {
namespace {

auto advance_of(const v1::Job& record) {
  const v1::Progress& progress = record.progress();
  return std::tuple(record.state(), progress.probing(), progress.stage(), progress.primes_done(),
                    progress.range_done(), progress.repeated());
}

}  // namespace

JobEntry::JobEntry(v1::Job record, std::filesystem::path file, uint64_t number)
    : id(record.id()),
      sequence(number),
      priority(record.priority()),
      file_(std::move(file)),
      record_(std::move(record)),
      is_brief_(record_.done()) {}

v1::Job JobEntry::brief() const {
  const std::lock_guard lock(mutex_);
  return brief_of(record_);
}

v1::Job JobEntry::record() const {
  if (const std::lock_guard lock(mutex_); !is_brief_) return record_;
  const std::lock_guard file_lock(file_mutex_);
  return record_locked();
}

bool JobEntry::done() const {
  const std::lock_guard lock(mutex_);
  return record_.done();
}

std::optional<uint64_t> JobEntry::bytes_to_run() const {
  const std::lock_guard lock(mutex_);
  if (record_.done() || record_.paused()) return std::nullopt;
  // The record of an earlier release knows only the size of the sums.
  return std::max(record_.memory_bytes(), record_.crt_bytes());
}

std::optional<JobEntry::Ages> JobEntry::ages() const {
  const std::lock_guard lock(mutex_);
  if (!is_running_) return std::nullopt;
  return Ages{seconds_since(saved_at_), seconds_since(advanced_at_)};
}

uint64_t JobEntry::watch(std::function<void()> poke) {
  const std::lock_guard lock(mutex_);
  watchers_.emplace(++last_ticket_, std::move(poke));
  return last_ticket_;
}

void JobEntry::unwatch(uint64_t ticket) {
  const std::lock_guard lock(mutex_);
  watchers_.erase(ticket);
}

void JobEntry::tick() {
  {
    // A crowd of watchers gets at most 500 messages a second.
    const std::lock_guard lock(mutex_);
    if (!has_changed_ || Clock::now() < poked_at_ + watchers_.size() * std::chrono::milliseconds(2))
      return;
  }
  poke_watchers();
}

PartReader JobEntry::coefficients() const {
  const std::lock_guard file_lock(file_mutex_);
  if (!record_locked().has_polynomial()) throw WrongState("job " + id + " has no coefficients");
  return open_locked();
}

std::vector<SearchRow> JobEntry::rows(uint64_t first) const {
  const auto span_of = [first](const std::vector<SearchRow>& all, uint64_t count) {
    const auto known = std::span(all).first(std::min(count, all.size()));
    const auto rest = known.subspan(std::min(first, known.size()));
    return std::vector(rest.begin(), rest.end());
  };
  {
    const std::lock_guard lock(mutex_);
    if (!record_.spec().has_search()) throw WrongState("job " + id + " is no search");
    if (!rows_.empty()) return span_of(rows_, rows_.size());
  }
  const std::lock_guard file_lock(file_mutex_);
  const PartReader file = open_locked();
  if (!file.sizes().contains("scan")) return {};
  return span_of(load_rows(file), load_record(file).progress().rows());
}

void JobEntry::cancel() {
  const std::lock_guard file_lock(file_mutex_);
  v1::Job next = record_locked();
  if (next.state() == v1::Job::CANCELLED) return;
  if (next.state() == v1::Job::SUCCEEDED) throw WrongState("job " + id + " has already succeeded");
  end_record(next, v1::Job::CANCELLED);
  next.clear_result();
  next.clear_storage_problem();
  save_job(file_, next, nullptr);
  spdlog::info("job {}: cancelled", id);
  show(std::move(next), /*is_stored=*/true);
}

void JobEntry::set_paused(bool paused) {
  const std::lock_guard file_lock(file_mutex_);
  const v1::Job now = record_locked();
  if (now.done())
    throw WrongState("job " + id + " has ended: it " +
                     (now.state() == v1::Job::CANCELLED ? "was " : "") + state_name(now));
  if (now.paused() == paused) return;
  v1::Job stored = load_record(open_locked());  // Which goes with the stored checkpoint.
  stored.set_paused(paused);
  save_record(file_, stored);
  spdlog::info("job {}: {}", id, paused ? "paused" : "no longer paused");
  edit([&](v1::Job& record) {
    record.set_paused(paused);
    record.clear_queued();
    record.clear_waiting_for();
  });
}

void JobEntry::retry() {
  const std::lock_guard file_lock(file_mutex_);
  const v1::Job now = record_locked();
  if (!now.done()) return;
  if (now.state() != v1::Job::FAILED) throw WrongState("job " + id + " has not failed");
  if (!now.storage_problem().empty()) throw StorageError(now.storage_problem());
  v1::Job next = load_record(open_locked());
  reopen_record(next);
  save_record(file_, next);
  show(std::move(next), /*is_stored=*/true);
}

void JobEntry::erase() {
  const std::lock_guard file_lock(file_mutex_);
  if (!done()) throw WrongState("job " + id + " has not ended; cancel it first");
  remove_parts(file_);
  is_deleted_ = true;
  unsaved_.reset();
  spdlog::info("job {}: deleted", id);
}

PartReader JobEntry::open() const {
  const std::lock_guard file_lock(file_mutex_);
  return open_locked();
}

std::optional<std::string> JobEntry::chunk(const PartReader& reader, const std::string& part,
                                           size_t position) const {
  const std::lock_guard file_lock(file_mutex_);
  if (is_deleted_) throw NotFound("job " + id + " was deleted");
  return reader.chunk(part, position);
}

void JobEntry::show_queued(const std::string& waiting_for) {
  edit([&](v1::Job& record) {
    if (record.done() || record.paused()) return;
    record.set_queued(true);
    record.set_waiting_for(waiting_for);
  });
}

void JobEntry::begin_run() {
  edit([&](v1::Job& record) {
    record.clear_queued();
    record.clear_waiting_for();
    is_running_ = true;
    saved_at_ = advanced_at_ = Clock::now();
  });
}

void JobEntry::end_run() {
  edit([&](v1::Job& record) {
    record.clear_waiting_for();
    is_running_ = false;
    std::vector<SearchRow>().swap(rows_);
  });
}

StoredJob JobEntry::load() const {
  const std::lock_guard file_lock(file_mutex_);
  return load_job(file_);
}

void JobEntry::publish(const v1::Job& draft) { show(draft, /*is_stored=*/false); }

void JobEntry::set_row(uint64_t index, const SearchRow* row) {
  edit([&](v1::Job& record) {
    if (record.done()) return;
    rows_.resize(index);
    if (row != nullptr) rows_.push_back(*row);
    record.mutable_progress()->set_rows(rows_.size());
  });
}

// Publishes under the file's lock, so that cancel() never overwrites a stored result.
bool JobEntry::save(v1::Job& draft, const std::function<void(const std::filesystem::path&)>& write,
                    std::shared_ptr<const StoredParts> result) {
  const std::lock_guard file_lock(file_mutex_);
  {
    const std::lock_guard lock(mutex_);
    if (is_deleted_ || record_.state() == v1::Job::CANCELLED) return true;
    draft.set_paused(record_.paused() && !draft.done());
  }
  try {
    write(file_);
  } catch (const std::exception& error) {
    if (draft.storage_problem().empty())
      spdlog::error("job {}: {}; it is kept in memory, and saving is tried again", id,
                    error.what());
    draft.set_storage_problem(printable(error.what(), 2'000));
    unsaved_ = std::move(result);
    show(draft, /*is_stored=*/false);
    return false;
  }
  if (!draft.storage_problem().empty()) spdlog::info("job {}: saved again", id);
  draft.clear_storage_problem();
  draft.mutable_progress()->set_primes_saved(draft.progress().primes_done());
  unsaved_.reset();
  show(draft, /*is_stored=*/true);
  return true;
}

// These two require the file's lock.

PartReader JobEntry::open_locked() const {
  if (is_deleted_) throw NotFound("job " + id + " was deleted");
  return unsaved_ ? PartReader(unsaved_) : PartReader(file_);
}

v1::Job JobEntry::record_locked() const {
  if (const std::lock_guard lock(mutex_); !is_brief_ && !is_deleted_) return record_;
  return load_record(open_locked());
}

void JobEntry::show(v1::Job record, bool is_stored) {
  const bool has_ended = record.done();
  edit([&](v1::Job& shown) {
    if (shown.state() == v1::Job::CANCELLED) return;
    if (advance_of(record) != advance_of(shown)) advanced_at_ = Clock::now();
    if (is_stored) saved_at_ = Clock::now();
    record.set_paused(shown.paused() && !has_ended);
    is_brief_ = has_ended && is_stored;
    v1::Job next = is_brief_ ? brief_of(std::move(record)) : std::move(record);
    shown.Swap(&next);
  });
  if (has_ended) poke_watchers();
}

void JobEntry::edit(const std::function<void(v1::Job&)>& change) {
  const std::lock_guard lock(mutex_);
  change(record_);
  has_changed_ = true;
}

void JobEntry::poke_watchers() {
  std::unique_lock lock(mutex_);
  has_changed_ = false;
  poked_at_ = Clock::now();
  const auto watchers = watchers_;
  lock.unlock();
  for (const auto& [ticket, poke] : watchers) poke();
}

}  // namespace cmcrt
