#include "api/process_limits.h"

#include <gtest/gtest.h>
#include <sched.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <thread>

namespace cmcrt {
namespace {

using Files = std::map<std::string, std::string>;

/// What `read` makes of these control groups.
auto given(const Files& files, const auto& read) {
  const std::filesystem::path root = testing::TempDir() + "cgroup" + std::to_string(getpid());
  for (const auto& [name, text] : files) {
    create_directories((root / name).parent_path());
    std::ofstream(root / name) << text;
  }
  const auto limit = read(root / "self", root);
  remove_all(root);
  return limit;
}

std::optional<unsigned> quota_given(const Files& files) { return given(files, processor_quota); }

TEST(Memory, IsTheTightestLimitOfAGroupAndItsAncestors) {
  EXPECT_EQ(given({{"self", "0::/job/step\n"},
                   {"job/step/memory.max", "max\n"},
                   {"job/memory.max", "7000\n"},
                   {"memory.max", "9000\n"}},
                  usable_memory),
            7000);
  EXPECT_EQ(given({{"self", "4:memory:/a\n"}, {"memory/a/memory.limit_in_bytes", "5000\n"}},
                  usable_memory),
            5000);
}

TEST(Processors, TakesTheTightestQuotaOfAGroupAndItsAncestors) {
  EXPECT_EQ(quota_given({{"self", "0::/job/step\n"},
                         {"job/step/cpu.max", "max 100000\n"},
                         {"job/cpu.max", "250000 100000\n"},
                         {"cpu.max", "800000 100000\n"}}),
            3);
  EXPECT_EQ(quota_given({{"self", "3:cpuset:/other\n2:cpu,cpuacct:/not/mounted\n"},
                         {"cpu/cpu.cfs_quota_us", "50000\n"},
                         {"cpu/cpu.cfs_period_us", "100000\n"}}),
            1);
  EXPECT_EQ(quota_given({{"self", "0::/\n"}, {"cpu.max", "max 100000\n"}}), std::nullopt);
  EXPECT_EQ(quota_given({}), std::nullopt);
}

TEST(Processors, HonoursTheAffinityMask) {
  std::jthread([] {
    cpu_set_t mask{};
    CPU_SET(sched_getcpu(), &mask);
    ASSERT_EQ(sched_setaffinity(0, sizeof mask, &mask), 0);
    EXPECT_EQ(usable_processors(), 1);
  }).join();
}

}  // namespace
}  // namespace cmcrt
