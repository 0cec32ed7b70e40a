#include "api/processors.h"

#include <sched.h>

#include <algorithm>
#include <climits>
#include <cstdint>
#include <fstream>
#include <thread>

#include "api/control_groups.h"
#include "common/limits.h"

namespace cmcrt {
namespace {

// UINT_MAX for no quota, which v2 writes as "max" and v1 as -1.
unsigned quota_of_group(const std::string& folder) {
  int64_t quota = 0, period = 0;
  if (!(std::ifstream(folder + "/cpu.max") >> quota >> period)) {
    std::ifstream(folder + "/cpu.cfs_quota_us") >> quota;
    std::ifstream(folder + "/cpu.cfs_period_us") >> period;
  }
  if (quota <= 0 || period <= 0) return UINT_MAX;
  return std::min<int64_t>((quota - 1) / period + 1, UINT_MAX);
}

}  // namespace

std::optional<unsigned> processor_quota(const std::string& membership_file,
                                        const std::string& root) {
  unsigned least = UINT_MAX;
  for (const std::string& folder : control_groups("cpu", membership_file, root))
    least = std::min(least, quota_of_group(folder));
  return least == UINT_MAX ? std::nullopt : std::optional(least);
}

unsigned usable_processors() {
  unsigned allowed = std::thread::hardware_concurrency();
#ifdef __linux__
  if (cpu_set_t mask; sched_getaffinity(0, sizeof mask, &mask) == 0) allowed = CPU_COUNT(&mask);
#endif
  const unsigned quota = processor_quota("/proc/self/cgroup", "/sys/fs/cgroup").value_or(allowed);
  return std::clamp(std::min(allowed, quota), 1U, kMaxThreads);
}

}  // namespace cmcrt
