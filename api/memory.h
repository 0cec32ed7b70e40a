// How much memory this process may use, in bytes.
#pragma once

#include <cstdint>
#include <string>

namespace cmcrt {

/// The machine's memory, or the limit on the address space.
uint64_t addressable_memory();

/// The same, or less if a control group or Slurm grants less.
uint64_t usable_memory(const std::string& membership_file = "/proc/self/cgroup",
                       const std::string& root = "/sys/fs/cgroup");

}  // namespace cmcrt
