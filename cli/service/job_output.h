// Jobs as the command line prints them. Their text comes from the network, so it is made inert.
#pragma once

#include <string>

#include "cli/command.h"
#include "cli/output/progress_display.h"
#include "cmcrt/v1/jobs.pb.h"

namespace cmcrt {

/// The message in protobuf's JSON form, with the field names of proto/.
std::string message_json(const google::protobuf::Message& message);

std::string status_text(const v1::Job& job);
std::string jobs_text(const v1::ListJobsResponse& list);
Progress progress_of(const v1::Job& job);

/// Prints the curve of a job that is done, as `cmcrt curve` would. Throws if it has none.
void print_outcome(const v1::Job& job, const Arguments& arguments);

}  // namespace cmcrt
