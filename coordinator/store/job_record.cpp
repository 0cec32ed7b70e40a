#include "coordinator/store/job_record.h"

#include <google/protobuf/util/time_util.h>

#include <algorithm>
#include <chrono>

#include "common/error.h"
#include "common/input/number.h"
#include "common/rpc/convert.h"

namespace cmcrt {
namespace {

google::protobuf::Timestamp timestamp_now() {
  const std::chrono::nanoseconds since = std::chrono::system_clock::now().time_since_epoch();
  return google::protobuf::util::TimeUtil::NanosecondsToTimestamp(since.count());
}

bool has_unknown_fields(const google::protobuf::Message& message) {
  return !message.GetReflection()->GetUnknownFields(message).empty();
}

}  // namespace

v1::JobSpec to_spec(const Request& request) {
  v1::JobSpec spec;
  v1::CurveSpec& curve = *spec.mutable_curve();
  curve.set_discriminant(std::to_string(request.D));
  curve.set_q(request.q.get_str());
  curve.set_trace(request.trace.get_str());
  curve.set_algorithm(std::to_string(request.algorithm));
  if (request.invariant) curve.set_invariant(to_string(*request.invariant));
  if (request.subgroup_order) curve.set_subgroup_order(std::to_string(*request.subgroup_order));
  if (from_spec(spec) != request) {
    throw InputError("a stored or submitted job builds one curve; run this request locally");
  }
  return spec;
}

Request from_spec(const v1::JobSpec& spec) {
  const RequestText text = text_of(spec);
  Request request;
  request.D = from_decimal(spec.curve().discriminant(), "D").get_si();
  request.q = from_decimal(spec.curve().q(), "q");
  request.trace = from_decimal(spec.curve().trace(), "the trace");
  request.algorithm = parse_count("the algorithm", spec.curve().algorithm(), 1, 2);
  if (text.invariant) request.invariant = parse_invariant(*text.invariant);
  if (text.subgroup_order) {
    request.subgroup_order = parse_count("the subgroup order", *text.subgroup_order, 1, UINT64_MAX);
  }
  return request;
}

RequestText text_of(const v1::JobSpec& spec) {
  const v1::CurveSpec& curve = spec.curve();
  if (has_unknown_fields(spec) || has_unknown_fields(curve)) {
    throw InputError("the job has a kind or an option that cmcrt " CMCRT_VERSION " does not know");
  }
  if (!spec.has_curve()) throw InputError("the job does not say what to compute: set spec.curve");
  const auto given = [](const std::string& field) {
    return field.empty() ? std::nullopt : std::optional(field);
  };
  return {.D = given(curve.discriminant()),
          .q = given(curve.q()),
          .trace = given(curve.trace()),
          .order = given(curve.order()),
          .algorithm = given(curve.algorithm()),
          .invariant = given(curve.invariant()),
          .subgroup_order = given(curve.subgroup_order())};
}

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
  PlanSummary summary{from_spec(record.spec()).algorithm,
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

Curve curve_of(const v1::Job& record) {
  const v1::Curve& message = record.curve();
  Curve curve{from_decimal(message.q(), "q"), from_decimal(message.j(), "j"),
              from_decimal(message.a(), "a"), from_decimal(message.b(), "b"),
              from_decimal(message.trace(), "the trace")};
  for (const std::string& coefficient : message.field_polynomial()) {
    curve.field_polynomial.push_back(from_decimal(coefficient, "the field's polynomial"));
  }
  const Request request = from_spec(record.spec());
  const auto reduced = [&](const Integer& x) { return x >= 0 && x < curve.q; };
  if (curve.q != request.q || curve.trace != request.trace || !reduced(curve.j) ||
      !reduced(curve.a) || !reduced(curve.b)) {
    throw InputError("the curve does not belong to its job");
  }
  return curve;
}

v1::Job new_record(const std::string& id, const Request& request) {
  v1::Job record;
  record.set_id(id);
  *record.mutable_spec() = to_spec(request);
  *record.mutable_create_time() = timestamp_now();
  record.set_state(v1::Job::PLANNING);
  return record;
}

Job plan_job(v1::Job& record, const std::function<void(const Schedule&)>& approve,
             const std::stop_token& stop) {
  const auto began = std::chrono::steady_clock::now();
  const Request request = from_spec(record.spec());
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
  if (!state.curve) {
    progress.set_primes_total(job.prime_count());
    progress.set_primes_done(job.prime_count() - job.remaining());
    record.set_state(job.remaining() > 0 ? v1::Job::COMPUTING : v1::Job::SOLVING);
    return;
  }
  v1::Curve& curve = *record.mutable_curve();
  curve.Clear();
  curve.set_q(state.curve->q.get_str());
  curve.set_j(state.curve->j.get_str());
  curve.set_a(state.curve->a.get_str());
  curve.set_b(state.curve->b.get_str());
  curve.set_order(state.curve->order().get_str());
  curve.set_trace(state.curve->trace.get_str());
  curve.set_twist_order(state.curve->twist_order().get_str());
  for (const Integer& coefficient : state.curve->field_polynomial) {
    curve.add_field_polynomial(coefficient.get_str());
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
  record.set_state(record.has_plan() ? v1::Job::COMPUTING : v1::Job::PLANNING);
  record.clear_done();
  record.clear_end_time();
  record.clear_result();
}

}  // namespace cmcrt
