// How many threads are worth starting, in a container or under a batch scheduler too.
#pragma once

#include <optional>
#include <string>

#include "cmcrt/options.h"

namespace cmcrt {

/// The tightest CPU quota, rounded up to whole processors, of the control groups (v1 or v2) named
/// in `membership_file` and of their ancestors, under the mount point `root`.
std::optional<unsigned> processor_quota(const std::string& membership_file,
                                        const std::string& root);

}  // namespace cmcrt
