#include "service/stored_run.h"

#include <map>
#include <sstream>

#include "api/local_run.h"
#include "service/store/job_file.h"
#include "service/store/job_record.h"
#include "service/store/job_result.h"
#include "service/store/part_file.h"

namespace cmcrt {
namespace {

/// One job, whose record and file follow the driver.
class StoredHost final : public LocalHost {
 public:
  StoredHost(v1::Job& record, std::filesystem::path file, double checkpoint_seconds,
             const RunOptions& given)
      : LocalHost(given),
        record_(record),
        file_(std::move(file)),
        checkpoints_(checkpoint_seconds) {}

  Outcome run() {
    if (record_.state() == v1::Job::SUCCEEDED)
      return outcome_of(
          record_, [&] { return coefficients(); }, [&] { return stored_rows(); }, options.stop);
    reopen_record(record_);
    std::optional<Job> job = resumed();
    try {
      Outcome outcome = drive(request_of(record_), job, *this);
      set_outcome(record_, outcome);
      if (!save(nullptr, &outcome)) reopen_record(record_);  // As the file still has it.
      return outcome;
    } catch (const Cancelled&) {
      if (job || !scanned.done.empty()) save(job ? &job->state() : nullptr);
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

  [[nodiscard]] std::optional<Job> resumed() {
    if (!std::filesystem::exists(file_)) return std::nullopt;
    StoredJob stored = load_job(file_);
    scanned = std::move(stored.scanned);
    if (!scanned.done.empty())
      tell(options.on_note, "resumed with every |D| up to " +
                                std::to_string(record_.progress().complete_to()) + " done");
    std::optional<JobState>& checkpoint = stored.checkpoint;
    if (!checkpoint) return std::nullopt;
    try {
      Job job(*std::move(checkpoint));
      tell(options.on_note, "resumed with " + std::to_string(job.remaining()) + " of " +
                                std::to_string(job.prime_count()) + " primes left");
      return job;
    } catch (const InputError& error) {
      refuse_state(file_, error.what());
    }
  }

  // Until the work has begun, a folder that cannot be written ends the run.

  void on_searched(const Request& whole) override {
    update_spec(record_, whole);
    save_job(file_, record_, nullptr);
  }

  void on_planned(const Job& job) override {
    update_plan(record_, job);
    save_job(file_, record_, &job.state());
  }

  void on_primes(const Job& job) override {
    update_record(record_, job);
    if (job.remaining() == 0 || checkpoints_.due()) save(&job.state());
  }

  void on_shards(const ScanJob& job) override {
    update_record(record_, job);
    if (scanned.done.empty()) save_job(file_, record_, nullptr);
    if (checkpoints_.due()) save(nullptr);
  }

  void on_round(const Job& job, const RoundReport& report) override {
    LocalHost::on_round(job, report);
    update_plan(record_, job);
    save(&job.state());
  }

  bool save(const JobState* state, const Outcome* outcome = nullptr) {
    const auto began = CheckpointTimer::now();
    try {
      save_job(file_, record_, state, outcome, scanned);
      failing_ = false;
    } catch (const StorageError& error) {
      if (!std::exchange(failing_, true))
        tell(options.on_warning, std::string(error.what()) + "; going on");
    }
    checkpoints_.rest(began);
    return !failing_;
  }

  v1::Job& record_;
  std::filesystem::path file_;
  CheckpointTimer checkpoints_;
  bool failing_ = false;
};

}  // namespace

Runner stored_runner(const std::filesystem::path& folder, double checkpoint_seconds,
                     const RunOptions& options) {
  const auto state = std::make_shared<const StateFolder>(folder);
  std::map<std::string, v1::Job> records;  // By their serialised specs.
  for (const v1::Job& record : load_records(*state)) {
    if (record.state() != v1::Job::CANCELLED)
      records.emplace(record.spec().SerializeAsString(), record);
  }
  return [=](std::span<const Request> requests) mutable {
    // The plain curves are what is stored, so another model or effort costs no second enumeration.
    const Request& request = requests.front();
    Request plain = request;
    const bool is_restyled = !fields_of(plain).empty() && style_of(plain)->root == Root::kPlanned;
    if (is_restyled) *style_of(plain) = {};
    const auto [entry, added] = records.try_emplace(to_spec(plain).SerializeAsString());
    v1::Job& record = entry->second;
    if (added) record = new_record(state->new_id(), plain);
    Outcome outcome =
        StoredHost(record, state->file_of(record.id()), checkpoint_seconds, options).run();
    if (!is_restyled || (added && plain == request)) return outcome;
    auto& report = std::get<CurveReport>(outcome);
    const std::vector<Curve> curves(report.curves.begin(), report.curves.end());
    report.curves = finish_curves(request, curves, report.summary, options.stop).curves;
    return outcome;
  };
}

}  // namespace cmcrt
