// Each job here would run far longer than the deadline, and should end far sooner.
#include <gmock/gmock.h>

#include <chrono>
#include <csignal>
#include <filesystem>
#include <thread>

#include "tests/support/program.h"

namespace cmcrt {
namespace {

void expect_prompt_end(Program& program, int signal, int status) {
  const auto start = std::chrono::steady_clock::now();
  ASSERT_EQ(kill(program.id(), signal), 0);
  const Ending outcome = program.finish();
  EXPECT_LT(std::chrono::steady_clock::now() - start, std::chrono::seconds(5));
  EXPECT_EQ(outcome.status, status) << outcome.errors;
  EXPECT_EQ(outcome.output, "");
}

TEST(Signals, EndAJobAmongItsPrimes) {
  for (const auto& [signal, status] : {std::pair(SIGINT, 130), std::pair(SIGTERM, 143)}) {
    Program program(cmcrt_words("curve -D -10000000147 -q 1139513725517 --invariant j"));
    ASSERT_TRUE(program.wait_for_error_text("primes"));
    expect_prompt_end(program, signal, status);
  }
}

TEST(Signals, EndAPrimalityTestInsideGmp) {
  Program program(cmcrt_words("curve -D -3 -q 2^44497-1"));
  // The watch has begun once there is a second thread.
  const std::string threads = "/proc/" + std::to_string(program.id()) + "/task";
  for (int i = 0; i < 10'000 && std::distance(std::filesystem::directory_iterator(threads), {}) < 2;
       ++i) {
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
  expect_prompt_end(program, SIGINT, 130);
}

}  // namespace
}  // namespace cmcrt
