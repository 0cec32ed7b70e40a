#include "service/stored_run.h"

#include <deque>
#include <map>
#include <sstream>

#include "api/local_run.h"
#include "service/store/checkpoint_timer.h"
#include "service/store/job_file.h"
#include "service/store/job_record.h"
#include "service/store/job_result.h"
#include "service/store/part_file.h"
#include "service/store/sanctions.h"

namespace cmcrt {
namespace {

using Records = std::deque<v1::Job>;

/// One job, whose record and file follow the driver.
class StoredHost final : public LocalHost {
 public:
  /// The record is one of `all`.
  StoredHost(v1::Job& record, const Records& all, const StateFolder& folder,
             double checkpoint_seconds, const RunOptions& given)
      : LocalHost(given),
        record_(record),
        all_(all),
        folder_(folder),
        file_(folder.file_of(record.id())),
        checkpoints_(checkpoint_seconds) {}

  Outcome run() {
    if (!record_.has_plan() && record_.workers_size() > 0) forget_if_in_doubt();
    if (record_.state() == v1::Job::SUCCEEDED)
      return outcome_of(
          record_, [&] { return coefficients(); }, [&] { return stored_rows(); }, options.stop);
    reopen_record(record_);
    if (std::filesystem::exists(file_)) resume(file_);
    if (!job_) borrow_checkpoint();
    try {
      Outcome outcome = drive(request_of(record_), job_, *this);
      set_outcome(record_, outcome);
      if (!save([&] { write_parts(file_, parts_of_result(record_, outcome)); }))
        reopen_record(record_);  // As the file still has it.
      return outcome;
    } catch (const Cancelled&) {
      if (job_ || !scanned.done.empty()) save_checkpoint();
      throw;
    }
  }

 private:
  [[nodiscard]] std::vector<Integer> coefficients() const {
    std::vector<Integer> values;
    std::istringstream lines(load_job(file_).coefficients);
    for (std::string line; std::getline(lines, line);) values.push_back(from_hexadecimal(line));
    return values;
  }

  [[nodiscard]] std::vector<SearchRow> stored_rows() const {
    std::vector<SearchRow> rows = load_job(file_).scanned.rows;
    for (const SearchRow& row : rows) tell(options.on_row, row);
    return rows;
  }

  /// A coordinator may have found a worker of this search faulty while the search did not run.
  void forget_if_in_doubt() {
    const auto doubts = doubts_of(record_, load_sanctions(folder_.path() / kSanctionsFile));
    if (doubts.empty()) return;
    tell(options.on_warning, doubts.front() + "; beginning again");
    record_.clear_workers();
    record_.clear_progress();
    record_.clear_resolved_spec();
    reopen_record(record_);
    save_job(file_, record_, nullptr);
  }

  void resume(const std::filesystem::path& file) {
    StoredJob stored = load_job(file);
    scanned = std::move(stored.scanned);
    authorship_.shards = std::move(stored.authorship.shards);
    if (!scanned.done.empty())
      tell(options.on_note, "resumed with every |D| up to " +
                                std::to_string(record_.progress().complete_to()) + " done");
    if (!stored.checkpoint) return;
    try {
      job_.emplace(*std::move(stored.checkpoint));
    } catch (const InputError& error) {
      refuse_state(file, error.what());
    }
    tell(options.on_note, "resumed with " + std::to_string(job_->remaining()) + " of " +
                              std::to_string(job_->prime_count()) + " primes left");
  }

  /// A request that differs only in its model, or in how its q was given, has the same CRT.
  void borrow_checkpoint() {
    const Request request = request_of(record_);
    if (fields_of(request).empty()) return;
    const auto advance = [](const v1::Job& record) {
      return std::tuple(!record.progress().probing(), record.progress().stage(),
                        record.progress().primes_done());
    };
    const v1::Job* best = nullptr;
    for (const v1::Job& other : all_) {
      const bool has_checkpoint = other.has_plan() && other.state() != v1::Job::SUCCEEDED;
      if (&other != &record_ && has_checkpoint &&
          problem_of(request_of(other)) == problem_of(request) &&
          (best == nullptr || advance(other) > advance(*best)))
        best = &other;
    }
    if (best != nullptr) resume(folder_.file_of(best->id()));
    if (job_) on_planned(*job_);
  }

  // Until the work has begun, a folder that cannot be written ends the run.

  void on_searched(const Request& whole) override {
    update_spec(record_, whole);
    save_job(file_, record_, nullptr);
    borrow_checkpoint();
  }

  void on_planned(const Job& job) override {
    update_plan(record_, job);
    save_job(file_, record_, &job.state());
  }

  void on_primes(const Job& job) override {
    update_record(record_, job);
    if (job.remaining() == 0 || checkpoints_.due()) save_checkpoint();
  }

  void on_shards(const ScanJob& job) override {
    update_record(record_, job);
    if (scanned.done.empty()) save_job(file_, record_, nullptr);
    if (checkpoints_.due()) save_checkpoint();
  }

  void on_round(const Job& job, const RoundReport& report) override {
    LocalHost::on_round(job, report);
    update_plan(record_, job);
    if (!job.finished()) save_checkpoint();
  }

  void save_checkpoint() {
    save([&] { save_job(file_, record_, job_ ? &job_->state() : nullptr, scanned, authorship_); });
  }

  bool save(const std::function<void()>& write) {
    try {
      checkpoints_.timing(write);
      failing_ = false;
    } catch (const StorageError& error) {
      if (!std::exchange(failing_, true))
        tell(options.on_warning, std::string(error.what()) + "; going on");
    }
    return !failing_;
  }

  v1::Job& record_;
  const Records& all_;
  const StateFolder& folder_;
  std::filesystem::path file_;
  std::optional<Job> job_;
  Authorship authorship_;  ///< Of shards only, for a coordinator that takes the search back.
  CheckpointTimer checkpoints_;
  bool failing_ = false;
};

}  // namespace

Runner stored_runner(const std::filesystem::path& folder, double checkpoint_seconds,
                     const RunOptions& options) {
  const auto state = std::make_shared<const StateFolder>(folder);
  Records records;
  std::map<std::string, size_t> places;  // By their serialised specs.
  for (v1::Job& record : load_records(*state)) {
    if (record.state() == v1::Job::CANCELLED) continue;
    size_t& place =
        places.try_emplace(record.spec().SerializeAsString(), records.size()).first->second;
    if (record.state() == v1::Job::SUCCEEDED) place = records.size();
    records.push_back(std::move(record));
  }
  return [=](std::span<const Request> requests) mutable {
    // The plain curves are what is stored, so another model or effort costs no second enumeration.
    const Request& request = requests.front();
    Request plain = request;
    bool is_restyled = !fields_of(plain).empty() && style_of(plain)->root == Root::kPlanned;
    if (is_restyled) *style_of(plain) = {};
    if (plain != request && places.contains(to_spec(request).SerializeAsString())) {
      plain = request;  // As a coordinator stored it.
      is_restyled = false;
    }
    const auto [entry, added] =
        places.try_emplace(to_spec(plain).SerializeAsString(), records.size());
    if (added) records.push_back(new_record(state->new_id(), plain));
    Outcome outcome =
        StoredHost(records[entry->second], records, *state, checkpoint_seconds, options).run();
    if (!is_restyled || (added && plain == request)) return outcome;
    auto& report = std::get<CurveReport>(outcome);
    const std::vector<Curve> curves(report.curves.begin(), report.curves.end());
    report.curves = finish_curves(request, curves, report.summary, options.stop).curves;
    return outcome;
  };
}

}  // namespace cmcrt
