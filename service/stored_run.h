// A local run with the checkpoints of a coordinator, in the same format.
#pragma once

#include <filesystem>

#include "api/outcome.h"
#include "cmcrt/options.h"

namespace cmcrt {

inline constexpr double kDefaultCheckpointSeconds = 5;

/// It takes each request up where the folder has it, and keeps the folder locked. Throws as
/// StateFolder does.
Runner stored_runner(const std::filesystem::path& folder, double checkpoint_seconds,
                     const RunOptions& options);

}  // namespace cmcrt
