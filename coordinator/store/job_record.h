// A job as its users see it: the message cmcrt.v1.Job, to and from the value types.
#pragma once

#include <functional>
#include <stop_token>
#include <string>

#include "cmcrt/v1/jobs.pb.h"
#include "common/input/check_request.h"
#include "coordinator/job.h"
#include "coordinator/planner/summary.h"

namespace cmcrt {

/// Throws InputError for a request that the message cannot express.
v1::JobSpec to_spec(const Request& request);
/// The inverse of to_spec. It trusts the mathematics, and throws InputError only for the form.
Request from_spec(const v1::JobSpec& spec);
/// The fields of a submitted job, for check_request. Throws InputError for anything unknown.
RequestText text_of(const v1::JobSpec& spec);

/// These two throw InputError unless the job holds a well-formed plan, or curve.
PlanSummary summary_of(const v1::Job& record);
Curve curve_of(const v1::Job& record);

/// A job that is yet to be planned.
v1::Job new_record(const std::string& id, const Request& request);
/// Plans the record's job and notes the plan there. `approve` may refuse the schedule by throwing.
Job plan_job(v1::Job& record, const std::function<void(const Schedule&)>& approve,
             const std::stop_token& stop);
/// Notes the plan again, since a round that fails its check changes it.
void update_plan(v1::Job& record, const Job& job);
/// Brings the state, the progress, the times and the curve up to date. Cheap.
void update_record(v1::Job& record, const Job& job);
/// Marks the job as done.
void end_record(v1::Job& record, v1::Job::State state);
/// Undoes that.
void reopen_record(v1::Job& record);

}  // namespace cmcrt
