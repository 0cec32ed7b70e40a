// A seeded run of the fuzzer's checks on the reader of files.
#include <gmock/gmock.h>

#include <filesystem>
#include <fstream>
#include <iterator>
#include <set>

#include "common/arith/word.h"
#include "test_paths.h"
#include "tests/fuzz/parsers.h"

namespace cmcrt {
namespace {

TEST(FileReaders, SurviveSeededMutations) {
  const std::set<std::filesystem::path> paths(
      std::filesystem::directory_iterator(CMCRT_SOURCE_DIR "/tests/data/curve_files"), {});
  ASSERT_GE(paths.size(), 7U);
  const std::string alphabet = "0123456789Aqx#=+-*/^()[]{},;:\"._ \t\n\r\\\x02\x30\x81\xff";
  SeededRandom random(1);
  for (const std::filesystem::path& path : paths) {
    std::ifstream file(path, std::ios::binary);
    const std::string sample(std::istreambuf_iterator<char>(file), {});
    ASSERT_TRUE(check_file_readers(sample)) << path;
    constexpr int kRounds = 600;
    int read = 0;
    for (int round = 0; round < kRounds; ++round) {
      std::string text = sample;
      for (uint64_t edits = 1 + random.below(3); edits > 0; --edits)
        text.replace(random.below(text.size() + 1), random.below(3), random.below(3),
                     alphabet[random.below(alphabet.size())]);
      ASSERT_NO_THROW(read += check_file_readers(text) ? 1 : 0) << text;
    }
    EXPECT_GT(read, 0) << path;
    EXPECT_LT(read, kRounds) << path;
  }
}

}  // namespace

}  // namespace cmcrt
