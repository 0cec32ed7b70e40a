// cmcrt curve --state: a local run with the checkpoints of a coordinator, in the same format.
#include <fmt/core.h>

#include <utility>

#include "cli/commands/curve.h"
#include "cli/output/log.h"
#include "cli/service/commands.h"
#include "cli/service/job_output.h"
#include "common/error.h"
#include "coordinator/service/options.h"
#include "coordinator/store/job_file.h"
#include "coordinator/store/job_record.h"
#include "coordinator/store/part_file.h"

namespace cmcrt {
namespace {

v1::Job find_or_add(const StateFolder& folder, const Request& request) {
  for (const v1::Job& record : load_records(folder)) {
    if (record.state() != v1::Job::CANCELLED && from_spec(record.spec()) == request) return record;
  }
  return new_record(folder.new_id(), request);
}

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
  display.show({.stage = "planning"});
  Job job = plan_job(
      record, [](const Schedule&) {}, stop);
  save_job(file, record, &job.state());
  return job;
}

}  // namespace

void run_stored_curve(const Arguments& arguments, const std::stop_token& stop) {
  read_format(arguments);
  const Machine machine = read_machine(arguments);
  CheckpointTimer checkpoints(
      read_seconds(arguments, "--checkpoint-interval", JobOptions().checkpoint_seconds));
  const Request request = read_request(arguments, Purpose::kCurve);
  const StateFolder folder(read_text(arguments, "--state"));
  v1::Job record = find_or_add(folder, request);
  if (record.has_curve()) return print_outcome(record, arguments);

  const std::filesystem::path file = folder.file_of(record.id());
  ProgressDisplay display(arguments.has("--quiet"));
  Job job = resume_or_plan(file, record, display, stop);
  bool failing = false;
  const auto save = [&] {
    const auto began = CheckpointTimer::now();
    try {
      save_job(file, record, &job.state());
      failing = false;
    } catch (const StorageError& error) {
      if (!std::exchange(failing, true)) log_warning(std::string(error.what()) + "; going on");
    }
    checkpoints.rest(began);
  };
  uint64_t round = job.state().round;
  const auto on_change = [&](const Job& /*job*/) {
    const bool advanced = std::exchange(round, job.state().round) != job.state().round;
    if (advanced || job.finished()) update_plan(record, job);
    update_record(record, job);
    if (advanced || job.finished() || job.remaining() == 0 || checkpoints.due()) save();
  };
  try {
    run_in_view(job, machine, display, on_change, stop);
  } catch (const Cancelled&) {
    save();
    throw;
  }
  print_outcome(record, arguments);
}

}  // namespace cmcrt
