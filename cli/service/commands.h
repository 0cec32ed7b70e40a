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
void run_submit(const Arguments& arguments, const std::stop_token& stop);
void run_jobs(const Arguments& arguments, const std::stop_token& stop);
void run_status(const Arguments& arguments, const std::stop_token& stop);
void run_wait(const Arguments& arguments, const std::stop_token& stop);
void run_cancel(const Arguments& arguments, const std::stop_token& stop);
void run_retry(const Arguments& arguments, const std::stop_token& stop);
void run_pause(const Arguments& arguments, const std::stop_token& stop);
void run_resume(const Arguments& arguments, const std::stop_token& stop);
void run_delete(const Arguments& arguments, const std::stop_token& stop);
void run_workers_command(const Arguments& arguments, const std::stop_token& stop);
void run_backup(const Arguments& arguments, const std::stop_token& stop);
JobsClient connect_as_user(const Arguments& arguments, const std::stop_token& stop);

// run.cpp. These throw InputError.
ClientOptions read_client_options(const Arguments& arguments);
/// The option's value, which must not be empty if it is given.
std::string read_text(const Arguments& arguments, const std::string& name,
                      const std::string& otherwise = "");
double read_seconds(const Arguments& arguments, const std::string& name, double otherwise);

}  // namespace cmcrt
