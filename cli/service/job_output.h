// Jobs and workers as the command line prints them. Their text comes from the network, so it is
// made inert.
#pragma once

#include <string>

#include "cmcrt/v1/jobs.pb.h"

namespace cmcrt {

/// The message in protobuf's JSON form, with the field names of proto/.
std::string message_json(const google::protobuf::Message& message);

std::string status_text(const v1::Job& job);
std::string jobs_text(const v1::ListJobsResponse& list);
std::string workers_text(const v1::Workers& all);

}  // namespace cmcrt
