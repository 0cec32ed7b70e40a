#include "service/store/job_record.h"

#include <google/protobuf/util/time_util.h>

#include <algorithm>
#include <chrono>

#include "common/error.h"
#include "common/rpc/convert.h"

namespace cmcrt {
namespace {

google::protobuf::Timestamp timestamp_now() {
  const std::chrono::nanoseconds since = std::chrono::system_clock::now().time_since_epoch();
  return google::protobuf::util::TimeUtil::NanosecondsToTimestamp(since.count());
}

}  // namespace

void update_plan(v1::Job& record, const Job& job) {
  PlanSummary summary = summarize(job.state().problem, job.state().schedule);
  summary.plan.weights.clear();
  // Clients of earlier releases refuse a stage that they do not know.
  if (summary.plan.stage == Stage::kProbe) summary.plan.stage = Stage::kOrbitTraces;
  v1::PlanSummary& message = *record.mutable_plan();
  message.Clear();
  *message.mutable_plan() = to_proto(summary.plan);
  message.mutable_class_group()->Add(summary.class_group.begin(), summary.class_group.end());
  message.set_subgroup_order(summary.subgroup_order);
  message.mutable_subfield_pieces()->Add(summary.subfield_pieces.begin(),
                                         summary.subfield_pieces.end());
  for (const StageSummary& stage : summary.stages) {
    v1::PlanSummary::Stage& out = *message.add_stages();
    out.set_height_bits(stage.height_bits);
    out.set_primes(stage.primes);
    out.set_least_prime(stage.least_prime);
    out.set_greatest_prime(stage.greatest_prime);
  }
  update_record(record, job);
}

PlanSummary summary_of(const v1::Job& record) {
  const v1::PlanSummary& message = record.plan();
  PlanSummary summary{problem_of(request_of(record)).method.algorithm,
                      from_proto(message.plan()),
                      {message.class_group().begin(), message.class_group().end()},
                      message.subgroup_order(),
                      {},
                      {message.subfield_pieces().begin(), message.subfield_pieces().end()}};
  if (summary.plan.split >= summary.plan.tower.size() ||
      summary.plan.subfield_levels > summary.plan.split || summary.subgroup_order == 0) {
    throw InputError("the plan has a bad tower");
  }
  if (summary.plan.linked_generators() > summary.plan.lift.generators.size())
    throw InputError("the plan has a bad lift");
  for (const v1::PlanSummary::Stage& stage : message.stages()) {
    summary.stages.push_back(
        {stage.height_bits(), stage.primes(), stage.least_prime(), stage.greatest_prime()});
  }
  return summary;
}

v1::Job new_record(const std::string& id, const Request& request) {
  v1::Job record;
  record.set_id(id);
  *record.mutable_spec() = to_spec(request);
  *record.mutable_create_time() = timestamp_now();
  reopen_record(record);
  return record;
}

std::string state_name(const v1::Job& record) {
  if (record.paused()) return "paused";
  if (record.queued()) return "queued";
  std::string name = v1::Job::State_Name(record.state());
  std::ranges::transform(name, name.begin(), [](unsigned char c) { return std::tolower(c); });
  return name.empty() ? "unknown" : name;
}

void update_spec(v1::Job& record, const Request& whole) {
  *record.mutable_resolved_spec() = to_spec(whole);
  record.set_state(v1::Job::PLANNING);
}

void update_record(v1::Job& record, const Job& job) {
  const JobState& state = job.state();
  const Plan& plan = state.schedule.plan;
  v1::Progress& progress = *record.mutable_progress();
  progress.set_stages(plan.stage_count());
  progress.set_stage(plan.stage_number());
  progress.set_probing(plan.stage == Stage::kProbe);
  progress.set_failed_rounds(state.failures);
  PhaseSeconds times = state.times;
  times[Phase::kPlanning] = std::max(times[Phase::kPlanning], record.times().planning());
  *record.mutable_times() = to_proto(times);
  record.set_crt_bytes(
      std::max<uint64_t>(record.crt_bytes(), state.sums.size() * sizeof(uint64_t)));
  progress.set_primes_total(job.prime_count());
  progress.set_primes_done(job.prime_count() - job.remaining());
  record.set_state(job.remaining() > 0 ? v1::Job::COMPUTING : v1::Job::SOLVING);
}

void update_record(v1::Job& record, const ScanJob& job) {
  v1::Progress& progress = *record.mutable_progress();
  progress.set_range_size(job.total());
  progress.set_range_done(job.covered());
  progress.set_complete_to(job.complete_to());
}

void end_record(v1::Job& record, v1::Job::State state) {
  record.set_state(state);
  record.set_done(true);
  record.clear_paused();
  record.clear_queued();
  record.clear_waiting_for();
  *record.mutable_end_time() = timestamp_now();
  record.mutable_progress()->clear_primes_per_second();
  record.mutable_progress()->clear_seconds_left();
}

v1::Job brief_of(v1::Job record) {
  record.clear_plan();
  record.clear_result();
  // Cleared lists would keep their memory, and a copy has none.
  record.clear_workers();
  record.clear_more_curves();
  v1::Job brief = record;
  return brief;
}

void reopen_record(v1::Job& record) {
  record.set_state(record.has_plan() ? v1::Job::COMPUTING
                   : record.spec().has_search() ||
                           std::holds_alternative<UnresolvedRequest>(request_of(record))
                       ? v1::Job::SEARCHING
                       : v1::Job::PLANNING);
  record.clear_done();
  record.clear_paused();
  record.clear_end_time();
  record.clear_result();
}

}  // namespace cmcrt
