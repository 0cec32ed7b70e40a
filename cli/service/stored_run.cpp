// --state: a local run with the checkpoints of a coordinator, in the same format.
#include <fmt/core.h>

#include <sstream>
#include <utility>

#include "cli/commands/curve.h"
#include "cli/output/log.h"
#include "cli/requests/batch.h"
#include "cli/service/commands.h"
#include "cli/service/job_output.h"
#include "common/error.h"
#include "coordinator/service/options.h"
#include "coordinator/store/job_file.h"
#include "coordinator/store/job_record.h"
#include "coordinator/store/job_result.h"
#include "coordinator/store/part_file.h"

namespace cmcrt {
namespace {

Job resume_or_plan(const std::filesystem::path& file, v1::Job& record, ProgressDisplay& display,
                   const std::stop_token& stop) {
  reopen_record(record);
  std::optional<JobState> checkpoint;
  if (std::filesystem::exists(file)) checkpoint = load_job(file).checkpoint;
  if (checkpoint) {
    try {
      Job job(std::move(*checkpoint));
      log_note(
          fmt::format("resumed with {} of {} primes left", job.remaining(), job.prime_count()));
      return job;
    } catch (const InputError& error) {
      refuse_state(file, error.what());
    }
  }
  if (record.state() == v1::Job::SEARCHING) display.show({.stage = "searching"});
  if (search_record(record, stop)) save_job(file, record, nullptr);
  display.show({.stage = "planning"});
  Job job = plan_job(
      record, [](const Schedule&) {}, stop);
  save_job(file, record, &job.state());
  return job;
}

class StoredRuns {
 public:
  StoredRuns(const Arguments& arguments, const std::stop_token& stop)
      : machine_(read_machine(arguments)),
        checkpoints_(
            read_seconds(arguments, "--checkpoint-interval", JobOptions().checkpoint_seconds)),
        folder_(read_text(arguments, "--state")),
        display_(arguments.has("--quiet")),
        stop_(stop) {
    for (const v1::Job& record : load_records(folder_)) {
      if (record.state() != v1::Job::CANCELLED)
        records_.emplace(record.spec().SerializeAsString(), record);
    }
  }

  /// The job of this query, taken up where the folder has it, once it has succeeded.
  v1::Job run(const Query& query) {
    // The plain curves are what is stored, so another model or effort costs no second enumeration.
    Query plain = query;
    if (!query.search) plain.style = {};
    const auto [entry, added] = records_.try_emplace(to_spec(plain).SerializeAsString());
    if (added) entry->second = new_record(folder_.new_id(), plain);
    if (entry->second.state() != v1::Job::SUCCEEDED) compute(entry->second);
    v1::Job record = entry->second;
    if (plain == query) return record;
    std::vector<FinishedCurve> curves = curves_of(record);
    for (FinishedCurve& finished : curves) {
      finished = finish_curve(finished.curve, query.request.D, finished.class_number.get_ui(),
                              query.style, stop_);
    }
    *record.mutable_spec() = to_spec(query);
    set_curves(record, curves);
    return record;
  }

  /// Those of the job that was last run.
  std::vector<Integer> take_coefficients(const v1::Job& record) {
    if (!unsaved_.empty()) return std::move(unsaved_);
    std::vector<Integer> values;
    std::istringstream lines(load_job(folder_.file_of(record.id())).coefficients);
    for (std::string line; std::getline(lines, line);) values.push_back(from_hexadecimal(line));
    return values;
  }

 private:
  void compute(v1::Job& record);

  Machine machine_;
  CheckpointTimer checkpoints_;
  StateFolder folder_;
  ProgressDisplay display_;
  const std::stop_token& stop_;
  std::map<std::string, v1::Job> records_;  ///< By their serialised specs.
  std::vector<Integer> unsaved_;            ///< Coefficients that could not be stored.
};

void StoredRuns::compute(v1::Job& record) {
  const std::filesystem::path file = folder_.file_of(record.id());
  Job job = resume_or_plan(file, record, display_, stop_);
  bool failing = false;
  const auto save = [&] {
    const auto began = CheckpointTimer::now();
    try {
      save_job(file, record, &job.state());
      failing = false;
    } catch (const StorageError& error) {
      if (!std::exchange(failing, true)) log_warning(std::string(error.what()) + "; going on");
    }
    checkpoints_.rest(began);
  };
  uint64_t round = job.state().round;
  const auto on_change = [&](const Job& /*job*/) {
    const bool advanced = std::exchange(round, job.state().round) != job.state().round;
    if (advanced || job.finished()) update_plan(record, job);
    update_record(record, job);
    if (advanced || job.remaining() == 0 || checkpoints_.due()) save();
  };
  try {
    run_in_view(job, machine_, display_, on_change, stop_);
  } catch (const Cancelled&) {
    save();
    throw;
  }
  complete_record(record, job, stop_);
  save();
  if (failing) unsaved_ = job.state().coefficients;
}

}  // namespace

void run_stored(const Query& query, const Arguments& arguments, const std::stop_token& stop) {
  StoredRuns runs(arguments, stop);
  const v1::Job record = runs.run(query);
  print_outcome(
      record, arguments, [&] { return runs.take_coefficients(record); }, stop);
}

void run_stored_batch(const Arguments& arguments, const std::stop_token& stop) {
  StoredRuns runs(arguments, stop);
  run_batch(
      arguments,
      [&](std::span<const Query> queries) { return curve_report(runs.run(queries.front())); },
      stop);
}

}  // namespace cmcrt
