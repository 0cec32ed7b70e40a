// A Request as the message cmcrt.v1.JobSpec. Each function throws InputError.
#pragma once

#include "api/check_request.h"
#include "cmcrt/v1/jobs.pb.h"

namespace cmcrt {

/// Checks a submitted job as the command line would, and refuses anything unknown.
Request check_spec(const v1::JobSpec& spec, const NoteTaker& note = {});

/// In decimal, and with all that was derived filled in.
v1::JobSpec to_spec(const Request& request);

/// The inverse of to_spec. It trusts the mathematics, and throws only for the form.
Request from_spec(const v1::JobSpec& spec);

/// The job's spec, with the outcome of its search once that is known.
inline const v1::JobSpec& latest_spec(const v1::Job& record) {
  return record.has_resolved_spec() ? record.resolved_spec() : record.spec();
}

inline Request request_of(const v1::Job& record) { return from_spec(latest_spec(record)); }

}  // namespace cmcrt
