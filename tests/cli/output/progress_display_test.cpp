#include "cli/output/progress_display.h"

#include <gmock/gmock.h>

#include "api/formats/units.h"
#include "tests/support/program.h"

namespace cmcrt {
namespace {

TEST(ProgressDisplay, DrawsABarOnATerminalAndErasesIt) {
  std::vector<std::string> words = cmcrt_words("curve -D -7857907 -q 2^255-19");
  words.insert(words.begin(), {"env", "TERM=xterm"});
  const Ending outcome = Program(words, {.errors_to_terminal = true}).finish();
  EXPECT_EQ(outcome.status, 0);
  EXPECT_THAT(outcome.errors,
              testing::ContainsRegex("stage 1 of . \\[[#-]+\\] 0/[0-9]+ primes, about .* left"));
  EXPECT_THAT(outcome.errors, testing::EndsWith("\r\033[K"));
  EXPECT_EQ(outcome.errors.find('\n'), std::string::npos);
}

TEST(ProgressDisplay, FitsTheBarToTheTerminal) {
  const Progress progress{"stage 2 of 2", 25, 100, 200};
  EXPECT_EQ(progress_bar(progress, 80),
            "stage 2 of 2 [#####---------------] 25/100 primes, about 3 min 20 s left");
  for (size_t columns = 1; columns < 80; ++columns) {
    EXPECT_LT(progress_bar(progress, columns).size(), columns);
  }
}

TEST(Units, ChangeAtTheRightSizes) {
  EXPECT_EQ(format_duration(0.0004), "0.4 ms");
  EXPECT_EQ(format_duration(0.9999), "1.0 s");
  EXPECT_EQ(format_duration(59.99), "1 min 00 s");
  EXPECT_EQ(format_duration(3599.9), "1 h 00 min");
  EXPECT_EQ(format_duration(400 * 86400.0), "400.0 days");
  EXPECT_EQ(format_bytes(999), "999 B");
  EXPECT_EQ(format_bytes(999'999), "1.0 MB");
  EXPECT_EQ(format_bytes(UINT64_MAX), "18.4 EB");
}

}  // namespace
}  // namespace cmcrt
