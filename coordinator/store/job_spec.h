// A Query as the message cmcrt.v1.JobSpec. Each function throws InputError.
#pragma once

#include <string>

#include "cmcrt/v1/jobs.pb.h"
#include "common/input/check_query.h"

namespace cmcrt {

/// Checks a submitted job as the command line would, and refuses anything unknown.
CheckedQuery check_spec(const v1::JobSpec& spec);

/// Requires a checked query.
v1::JobSpec to_spec(const Query& query);
/// The inverse of to_spec. It trusts the mathematics, and throws only for the form.
Query from_spec(const v1::JobSpec& spec);

/// The job's query, with the outcome of its search once that is known.
Query query_of(const v1::Job& record);

}  // namespace cmcrt
