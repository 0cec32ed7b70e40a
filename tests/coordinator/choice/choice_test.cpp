// The choice is frozen. Jobs of these sizes are too long to run in a test, so their chains of
// subgroups stand in for their curves. The file was recorded from commit 22617a0.
#include "coordinator/choice/choice.h"

#include <gtest/gtest.h>

#include <fstream>
#include <sstream>

#include "test_paths.h"
#include "tests/support/long_tests.h"
#include "tests/support/sample_problem.h"

namespace cmcrt {
namespace {

std::string chain_of(const Plan& plan) {
  std::ostringstream text;
  text << '\t' << to_string(plan.invariant) << " tower";
  for (const uint32_t degree : plan.tower) text << ' ' << degree;
  text << " split " << plan.split << " digits";
  for (const Digit& digit : plan.digits) {
    text << ' ' << digit.radix;
    for (const uint32_t coordinate : digit.element) text << ':' << coordinate;
  }
  return text.str();
}

TEST(Choice, IsThatOfTheFirstReleaseForLargeDiscriminants) {
  std::ifstream file(CMCRT_SOURCE_DIR "/tests/data/pinned_choices.tsv");
  std::string chain;
  std::getline(file, chain);
  int64_t D = 0;
  unsigned rows = 0;
  for (unsigned bits = 0, algorithm = 0;
       file >> D >> bits >> algorithm && std::getline(file, chain); ++rows) {
    if (kChecked && rows % 4 != 0 && !long_tests_enabled()) continue;
    Problem problem = sample_problem(D, bits);
    problem.method.algorithm = algorithm;
    const unsigned threads = 1 + rows % 3;  // The first release had one.
    EXPECT_EQ(chain_of(choose(problem, /*flat=*/false, {}, threads).plan), chain) << D;
  }
  EXPECT_EQ(rows, 48);
}

}  // namespace

}  // namespace cmcrt
