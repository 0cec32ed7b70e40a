// A job as its users see it: the message cmcrt.v1.Job, to and from the value types.
#pragma once

#include <functional>
#include <stop_token>
#include <string>

#include "cmcrt/v1/jobs.pb.h"
#include "coordinator/job.h"
#include "coordinator/planner/summary.h"
#include "service/store/job_spec.h"

namespace cmcrt {

inline constexpr int kMostPriority = 1'000;  ///< And its negative is the least.

/// The name of the share that sums the workers past the first thousand.
inline constexpr const char* kOtherWorkers = "(others)";

/// Throws InputError unless the job holds a well-formed plan.
PlanSummary summary_of(const v1::Job& record);

/// Without its plan, its workers and its result.
v1::Job brief_of(v1::Job record);

/// Such as "computing" or "paused".
std::string state_name(const v1::Job& record);

/// A job that is yet to begin.
v1::Job new_record(const std::string& id, const Request& request);

/// Notes what the job's search found.
void update_spec(v1::Job& record, const Request& whole);

/// Notes the plan, which a round that fails its check changes, and then does update_record.
void update_plan(v1::Job& record, const Job& job);

/// Brings the state, the progress and the times up to date. Cheap.
void update_record(v1::Job& record, const Job& job);
void update_record(v1::Job& record, const ScanJob& job);
/// Marks the job as done.
void end_record(v1::Job& record, v1::Job::State state);
/// Undoes that.
void reopen_record(v1::Job& record);

}  // namespace cmcrt
