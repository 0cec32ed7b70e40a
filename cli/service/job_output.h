// Jobs as the command line prints them. Their text comes from the network, so it is made inert.
#pragma once

#include <string>

#include "cli/command.h"
#include "cli/output/progress_display.h"
#include "cli/output/report.h"
#include "cmcrt/v1/jobs.pb.h"

namespace cmcrt {

/// The message in protobuf's JSON form, with the field names of proto/.
std::string message_json(const google::protobuf::Message& message);

std::string status_text(const v1::Job& job);
std::string jobs_text(const v1::ListJobsResponse& list);
Progress progress_of(const v1::Job& job);

/// The curves of a job that is done. If it has none, throws as a local run would have.
CurveReport curve_report(const v1::Job& job);

/// Prints the result of a job that is done, as the local command would, or throws likewise.
/// `coefficients` is called only for a polynomial.
void print_outcome(const v1::Job& job, const Arguments& arguments,
                   const std::function<std::vector<Integer>()>& coefficients,
                   const std::stop_token& stop);

}  // namespace cmcrt
