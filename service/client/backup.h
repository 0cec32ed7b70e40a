// Copies a running coordinator's state into a folder of this machine.
#pragma once

#include <filesystem>

#include "service/client/jobs_client.h"

namespace cmcrt {

/// Returns the number of jobs. The folder must be new or empty, and gets its contents only once
/// they are whole. Throws InputError, StorageError, and as the client does.
size_t back_up(JobsClient& client, const std::filesystem::path& folder);

}  // namespace cmcrt
