// A job as its users see it: the message cmcrt.v1.Job, to and from the value types.
#pragma once

#include <functional>
#include <stop_token>
#include <string>

#include "cmcrt/v1/jobs.pb.h"
#include "coordinator/job.h"
#include "coordinator/planner/summary.h"
#include "coordinator/store/job_spec.h"

namespace cmcrt {

/// Throws InputError unless the job holds a well-formed plan.
PlanSummary summary_of(const v1::Job& record);

/// A job that is yet to begin.
v1::Job new_record(const std::string& id, const Query& query);
/// Does the job's search if it is SEARCHING, and says whether it was. Throws as resolve does.
bool search_record(v1::Job& record, const std::stop_token& stop);
/// Plans the record's job and notes the plan there. `approve` may refuse the schedule by throwing.
Job plan_job(v1::Job& record, const std::function<void(const Schedule&)>& approve,
             const std::stop_token& stop);
/// Notes the plan again, since a round that fails its check changes it.
void update_plan(v1::Job& record, const Job& job);
/// Brings the state, the progress and the times up to date. Cheap.
void update_record(v1::Job& record, const Job& job);
/// Notes the result of a finished job, and its success. Throws as finish_curves does.
void complete_record(v1::Job& record, const Job& job, const std::stop_token& stop);
/// Marks the job as done.
void end_record(v1::Job& record, v1::Job::State state);
/// Undoes that.
void reopen_record(v1::Job& record);

}  // namespace cmcrt
