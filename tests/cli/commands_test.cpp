// What the real program prints, and the status it ends with.
#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "common/arith/integer.h"
#include "common/lanes/backend.h"
#include "tests/support/pari_oracle.h"
#include "tests/support/program.h"

namespace cmcrt {
namespace {

using nlohmann::json;
using testing::ContainsRegex;
using testing::HasSubstr;
using testing::Not;

const std::string kHelios = " -D -7857907 -q 2^255-19 ";

json json_from(const std::string& arguments) {
  const Ending outcome = run_cmcrt(arguments + " --format json");
  EXPECT_EQ(outcome.status, 0) << outcome.errors;
  return json::parse(outcome.output);
}

TEST(CurveCommand, PrintsHeliosAsJson) {
  const json printed = json_from("curve" + kHelios);
  const auto number = [&](const char* key) { return Integer(printed.at(key).get<std::string>()); };
  const Curve curve{number("q"), number("j"), number("a"), number("b"), number("trace")};
  EXPECT_EQ(printed.at("order"),
            "57896044618658097711785492504343953926549254372227246365156541811699034343327");
  EXPECT_EQ(number("order"), curve.order());
  EXPECT_EQ(number("twist_order"), curve.twist_order());
  EXPECT_EQ(number("D"), -7857907);
  EXPECT_EQ(number("class_number"), 292);
  EXPECT_EQ(printed.at("plan"), json_from("plan" + kHelios).at("plan"));
  EXPECT_FALSE(printed.contains("timings"));
  PariOracle oracle;
  oracle.add("Helios", -7857907, curve, PariOracle::Depth::kOrderOnly);
  EXPECT_THAT(oracle.objections(), testing::IsEmpty());
}

TEST(CurveCommand, PrintsTextAndKeepsNotesOffStandardOutput) {
  const Ending outcome = run_cmcrt("curve -D=7 -q 0x17 --trace -8");
  EXPECT_EQ(outcome.status, 0);
  EXPECT_THAT(outcome.output, ContainsRegex("^curve .*\nD +-7\n.*\nj +6\n.*\norder +32\n"));
  EXPECT_THAT(outcome.errors, HasSubstr("using D = -7"));
  EXPECT_THAT(outcome.errors, Not(ContainsRegex("[\r\033]")));
  EXPECT_EQ(run_cmcrt("curve -D 7 -q 23 --quiet").errors, "");
}

TEST(CurveCommand, PrintsTheSameBytesForAnyThreadsAndBackEnd) {
  const std::string command = "curve" + kHelios + "--format json";
  const std::string expected = run_cmcrt(command).output;
  ASSERT_NE(expected, "");
  unsigned threads = 0;
  for (const Backend backend : available_backends()) {
    const std::string machine = " --threads " + std::to_string(++threads) + " --backend ";
    EXPECT_EQ(run_cmcrt(command + machine + to_string(backend)).output, expected);
  }
}

TEST(CurveCommand, HoldsLessCrtDataWithAlgorithm2) {
  const std::string command = "curve" + kHelios + "--invariant j --subgroup-order 73 --timings";
  const json first = json_from(command + " --algorithm 1").at("timings");
  const json second = json_from(command).at("timings");
  EXPECT_LT(2 * second.at("crt_bytes").get<uint64_t>(), first.at("crt_bytes").get<uint64_t>());
  EXPECT_GT(second.at("phase_seconds").at("finding"), 0);
}

TEST(PlanCommand, ShowsTheChoicesAndPredictions) {
  const json printed = json_from("plan -D -13569850003 --threads 1");
  const json& plan = printed.at("plan");
  EXPECT_EQ(printed.at("class_number"), "20203");
  EXPECT_EQ(printed.at("q"), nullptr);
  EXPECT_EQ(plan.at("class_group"), json::array({20203}));
  EXPECT_EQ(plan.at("m").get<int>() * plan.at("n").get<int>(), plan.at("degree"));
  const json wider = json_from("plan -D -13569850003 --threads 16");
  EXPECT_EQ(wider.at("plan"), plan);
  EXPECT_LT(wider.at("predicted").at("seconds"), printed.at("predicted").at("seconds"));
  EXPECT_GT(wider.at("predicted").at("memory_bytes"), printed.at("predicted").at("memory_bytes"));
  EXPECT_THAT(run_cmcrt("plan -D -5460").output,
              ContainsRegex("class group +2 x 2 x 2 x 2\n.*\ntime .*\nmemory "));
}

TEST(PlanCommand, ShowsARequestedSubgroupForEitherAlgorithm) {
  for (const std::string algorithm : {"1", "2"}) {
    const json printed = json_from("plan -D -971 --subgroup-order 5 --algorithm " + algorithm);
    EXPECT_EQ(printed.at("plan").at("m"), 3);
    EXPECT_EQ(printed.at("plan").at("n"), 5);
  }
}

TEST(CommandLine, RefusesWithStatus2AndOneLineThatNamesTheCause) {
  const std::vector<std::pair<const char*, const char*>> cases{
      {"", "name a command"},
      {"curvy", "curvy"},
      {"curve -D -7 -q 23 --colour", "--colour"},
      {"curve -D -7 -q 23 \033[2J", "\\x1b[2J"},
      {"curve -D -7 -q", "-q"},
      {"curve -D -7 -D -8 -q 23", "-D"},
      {"curve -D -5 -q 41", "-20"},
      {"curve -D -7 -q 2^255-21", "not prime"},
      {"curve -D -7 -q 9^9^9^9", "too large"},
      {"curve -D -7 -q 23 --threads 0", "--threads"},
      {"curve -D -7 -q 23 --backend sse", "back end"},
      {"curve -D -7 -q 23 --format xml", "format"},
      {"curve -D -379 -q 101 --subgroup-order 2 --quiet", "subgroup"},
      {"curve -q 2^255-19 --order 2^255-19", "pass -D"},
      {"plan -D -10^18", "limit"}};
  for (const auto& [arguments, cause] : cases) {
    const Ending outcome = run_cmcrt(arguments);
    EXPECT_EQ(outcome.status, 2) << arguments;
    EXPECT_EQ(outcome.output, "") << arguments;
    EXPECT_THAT(outcome.errors, HasSubstr(cause));
    EXPECT_THAT(outcome.errors, testing::MatchesRegex("cmcrt: [ -~]*\n"));
  }
}

TEST(CommandLine, HasAVersionAndHelpWhoseExamplesWork) {
  EXPECT_THAT(run_cmcrt("--version").output, testing::MatchesRegex("cmcrt [0-9.]+\n"));
  EXPECT_THAT(run_cmcrt("--help").output, HasSubstr("cmcrt curve -D"));
  int examples = 0;
  for (const std::string command : {"curve", "plan", "classpoly", "decompose", "classgroup"}) {
    std::istringstream help(run_cmcrt(command + " --help").output);
    for (std::string line; std::getline(help, line);) {
      // Examples that name a server or a folder belong to the tests of the service.
      if (!line.starts_with("  cmcrt ") || line.find(" --s") != std::string::npos) continue;
      EXPECT_EQ(run_cmcrt(line.substr(8)).status, 0) << line;
      ++examples;
    }
  }
  EXPECT_GE(examples, 5);
}

TEST(CommandLine, FailsWhenItsResultCannotBeWritten) {
  const Ending outcome = run_cmcrt("curve -D -7 -q 23", {.output_file = "/dev/full"});
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.errors, HasSubstr("cannot write to standard output"));
}

}  // namespace
}  // namespace cmcrt
