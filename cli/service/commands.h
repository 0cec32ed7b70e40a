// The work of the service's subcommands. Each has the form of Command::run.
#pragma once

#include <stop_token>

#include "cli/command.h"
#include "service/client/jobs_client.h"

namespace cmcrt {

// servers.cpp
void run_coordinator_command(const Arguments& arguments, const std::stop_token& stop);
void run_worker_command(const Arguments& arguments, const std::stop_token& stop);

// clients.cpp
void run_user_command(const Arguments& arguments, const std::stop_token& stop);  ///< Any other.
JobsClient connect_as_user(const Arguments& arguments, const std::stop_token& stop);

// run.cpp. These throw InputError.
ClientOptions read_client_options(const Arguments& arguments);
/// The option's value, which must not be empty if it is given.
std::string read_text(const Arguments& arguments, const std::string& name,
                      const std::string& otherwise = "");
double read_seconds(const Arguments& arguments, const std::string& name, double otherwise);

}  // namespace cmcrt
