#include "api/process_limits.h"

#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <climits>
#include <cstdlib>
#include <fstream>
#include <thread>
#include <vector>

#include "common/limits.h"

namespace cmcrt {
namespace {

/// The folders, under the mount point `root`, of the groups (v1 or v2) that `membership_file` names
/// for the controller, and of their ancestors. They need not exist.
std::vector<std::string> control_groups(const std::string& controller,
                                        const std::string& membership_file,
                                        const std::string& root) {
  std::vector<std::string> folders;
  const std::string listed = ',' + controller + ',', own_mount = root + "/" + controller;
  std::ifstream lines(membership_file);
  for (std::string id, controllers, path; std::getline(lines, id, ':') &&
                                          std::getline(lines, controllers, ':') &&
                                          std::getline(lines, path);) {
    if (!controllers.empty() && (',' + controllers + ',').find(listed) == std::string::npos)
      continue;
    for (size_t end = 0; end != std::string::npos;) {
      folders.push_back((controllers.empty() ? root : own_mount) + path);
      end = path.rfind('/');
      path.resize(std::min(end, path.size()));
    }
  }
  return folders;
}

/// 0 if it is not set.
uint64_t number_in(const char* variable) {
  const char* const text = std::getenv(variable);  // NOLINT(concurrency-mt-unsafe)
  return text == nullptr ? 0 : std::strtoull(text, nullptr, 10);
}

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

uint64_t addressable_memory() {
  uint64_t memory = sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE);
  if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0)
    memory = std::min<uint64_t>(memory, limit.rlim_cur);
  return memory;
}

uint64_t usable_memory(const std::string& membership_file, const std::string& root) {
  uint64_t memory = addressable_memory();
  const auto limit_to = [&](uint64_t bytes) {
    if (bytes > 0) memory = std::min(memory, bytes);
  };
  for (const std::string& folder : control_groups("memory", membership_file, root)) {
    for (const char* file : {"/memory.max", "/memory.limit_in_bytes"}) {
      if (uint64_t bytes = 0; std::ifstream(folder + file) >> bytes) limit_to(bytes);
    }
  }
  // Slurm counts in MiB, and need not enforce what it grants.
  limit_to(number_in("SLURM_MEM_PER_NODE") << 20);
  limit_to(number_in("SLURM_MEM_PER_CPU") * number_in("SLURM_CPUS_ON_NODE") << 20);
  return memory;
}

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
