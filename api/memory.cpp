#include "api/memory.h"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>

#include "api/control_groups.h"

namespace cmcrt {
namespace {

/// 0 if it is not set.
uint64_t number_in(const char* variable) {
  const char* const text = std::getenv(variable);  // NOLINT(concurrency-mt-unsafe)
  return text == nullptr ? 0 : std::strtoull(text, nullptr, 10);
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

}  // namespace cmcrt
