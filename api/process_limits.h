// How much memory and how many processors this process may use, in a container or under a batch
// scheduler too.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "cmcrt/options.h"

namespace cmcrt {

/// The machine's memory, or the limit on the address space, in bytes.
uint64_t addressable_memory();

/// The same, or less if a control group or Slurm grants less.
uint64_t usable_memory(const std::string& membership_file = "/proc/self/cgroup",
                       const std::string& root = "/sys/fs/cgroup");

/// The tightest CPU quota, rounded up to whole processors, of the control groups (v1 or v2) named
/// in `membership_file` and of their ancestors, under the mount point `root`.
std::optional<unsigned> processor_quota(const std::string& membership_file,
                                        const std::string& root);

}  // namespace cmcrt
