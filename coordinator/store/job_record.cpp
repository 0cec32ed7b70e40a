#include "coordinator/store/job_record.h"

#include <google/protobuf/util/time_util.h>

#include <algorithm>
#include <chrono>

#include "common/error.h"
#include "common/rpc/convert.h"
#include "coordinator/search/search.h"
#include "coordinator/store/job_result.h"

namespace cmcrt {
namespace {

google::protobuf::Timestamp timestamp_now() {
  const std::chrono::nanoseconds since = std::chrono::system_clock::now().time_since_epoch();
  return google::protobuf::util::TimeUtil::NanosecondsToTimestamp(since.count());
}

}  // namespace

void update_plan(v1::Job& record, const Job& job) {
  PlanSummary summary = summarize(job.state().request, job.state().schedule);
  summary.plan.weights.clear();
  v1::PlanSummary& message = *record.mutable_plan();
  message.Clear();
  *message.mutable_plan() = to_proto(summary.plan);
  message.mutable_class_group()->Add(summary.class_group.begin(), summary.class_group.end());
  message.set_subgroup_order(summary.subgroup_order);
  for (const StageSummary& stage : summary.stages) {
    v1::PlanSummary::Stage& out = *message.add_stages();
    out.set_height_bits(stage.height_bits);
    out.set_primes(stage.primes);
    out.set_least_prime(stage.least_prime);
    out.set_greatest_prime(stage.greatest_prime);
  }
}

PlanSummary summary_of(const v1::Job& record) {
  const v1::PlanSummary& message = record.plan();
  PlanSummary summary{query_of(record).request.algorithm,
                      from_proto(message.plan()),
                      {message.class_group().begin(), message.class_group().end()},
                      message.subgroup_order(),
                      {}};
  if (summary.plan.split >= summary.plan.tower.size() || summary.subgroup_order == 0) {
    throw InputError("the plan has a bad tower");
  }
  for (const v1::PlanSummary::Stage& stage : message.stages()) {
    summary.stages.push_back(
        {stage.height_bits(), stage.primes(), stage.least_prime(), stage.greatest_prime()});
  }
  return summary;
}

v1::Job new_record(const std::string& id, const Query& query) {
  v1::Job record;
  record.set_id(id);
  *record.mutable_spec() = to_spec(query);
  *record.mutable_create_time() = timestamp_now();
  reopen_record(record);
  return record;
}

bool search_record(v1::Job& record, const std::stop_token& stop) {
  if (record.state() != v1::Job::SEARCHING) return false;
  const Query whole = resolve(query_of(record), stop);
  *record.mutable_resolved_spec() = to_spec(whole);
  record.set_state(v1::Job::PLANNING);
  return true;
}

Job plan_job(v1::Job& record, const std::function<void(const Schedule&)>& approve,
             const std::stop_token& stop) {
  const auto began = std::chrono::steady_clock::now();
  const Request request = query_of(record).request;
  Schedule schedule = make_schedule(request, stop);
  approve(schedule);
  Job job(request, std::move(schedule));
  record.mutable_times()->set_planning(
      std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count());
  update_plan(record, job);
  update_record(record, job);
  return job;
}

void update_record(v1::Job& record, const Job& job) {
  const JobState& state = job.state();
  const Plan& plan = state.schedule.plan;
  v1::Progress& progress = *record.mutable_progress();
  progress.set_stages(plan.split == 0 ? 1 : 2);
  progress.set_stage(plan.stage == Stage::kOrbitTraces ? 1 : progress.stages());
  progress.set_failed_rounds(state.failures);
  PhaseSeconds times = state.times;
  times[Phase::kPlanning] = std::max(times[Phase::kPlanning], record.times().planning());
  *record.mutable_times() = to_proto(times);
  record.set_crt_bytes(std::max(record.crt_bytes(), state.sums.size() * sizeof(uint64_t)));
  progress.set_primes_total(job.prime_count());
  progress.set_primes_done(job.prime_count() - job.remaining());
  record.set_state(job.remaining() > 0 ? v1::Job::COMPUTING : v1::Job::SOLVING);
}

void complete_record(v1::Job& record, const Job& job, const std::stop_token& stop) {
  if (const Query query = query_of(record); query.wants_curves()) {
    set_curves(record, finish_curves(query, job.state(), stop));
  } else {
    record.mutable_polynomial()->set_coefficient_count(job.state().coefficients.size());
  }
  end_record(record, v1::Job::SUCCEEDED);
}

void end_record(v1::Job& record, v1::Job::State state) {
  record.set_state(state);
  record.set_done(true);
  *record.mutable_end_time() = timestamp_now();
  record.mutable_progress()->clear_primes_per_second();
  record.mutable_progress()->clear_seconds_left();
}

void reopen_record(v1::Job& record) {
  record.set_state(record.has_plan()         ? v1::Job::COMPUTING
                   : query_of(record).search ? v1::Job::SEARCHING
                                             : v1::Job::PLANNING);
  record.clear_done();
  record.clear_end_time();
  record.clear_result();
}

}  // namespace cmcrt
