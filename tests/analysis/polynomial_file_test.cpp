// The forms in which a polynomial arrives, the limits, and a seeded run of the fuzzer's checks.
#include <gmock/gmock.h>

#include <filesystem>
#include <fstream>
#include <iterator>

#include "common/arith/word.h"
#include "test_paths.h"
#include "tests/fuzz/parsers.h"

namespace cmcrt {
namespace {

const RationalPolynomial& H_55() {
  static const RationalPolynomial H{Rational("-18577989025032784359375"),
                                    Rational("172576736359017890625"), -20948398473375, 13136684625,
                                    1};
  return H;
}

/// H_-55 in each form, in the order of the files' names.
std::vector<std::string> sample_files() {
  std::vector<std::filesystem::path> paths(
      std::filesystem::directory_iterator(CMCRT_SOURCE_DIR "/tests/data/polynomials"), {});
  std::sort(paths.begin(), paths.end());
  std::vector<std::string> texts;
  for (const auto& path : paths) {
    std::ifstream file(path);
    texts.emplace_back(std::istreambuf_iterator<char>(file), std::istreambuf_iterator<char>());
  }
  return texts;
}

TEST(PolynomialFile, ReadsEachFormAlsoAsWindowsSavesIt) {
  ASSERT_GE(sample_files().size(), 8U);
  for (const std::string& text : sample_files()) {
    std::string windows = "\xef\xbb\xbf", utf16 = "\xff\xfe";
    for (const char c : text) {
      windows += c == '\n' ? "\r\n" : std::string(1, c);
      utf16 += {c, '\0'};
    }
    EXPECT_EQ(parse_polynomial_file(text), H_55()) << text;
    EXPECT_EQ(parse_polynomial_file(windows), H_55()) << text;
    if (text.find('\xe2') != std::string::npos) continue;
    EXPECT_EQ(parse_polynomial_file(utf16), H_55()) << text;
  }
}

TEST(PolynomialFile, ReadsLinesWrappedAtAnyWidth) {
  for (const std::string text :
       {"%12 = xx**4 + 13136684625*xx**3 - 20948398473375*xx**2 + 172576736359017890625*xx - "
        "18577989025032784359375;",
        "[1, 13136684625, -20948398473375, 172576736359017890625, -18577989025032784359375]~"}) {
    for (size_t width = 24; width < text.size(); ++width) {
      std::string wrapped;
      for (size_t i = 0; i < text.size(); i += width) wrapped += text.substr(i, width) + "\n";
      EXPECT_EQ(parse_polynomial_file(wrapped), H_55()) << wrapped;
    }
  }
}

TEST(PolynomialFile, EvaluatesExpressions) {
  using P = RationalPolynomial;
  EXPECT_EQ(parse_polynomial_file("I=0\nD=-4\n-1728*X^0\n1*X^1\n"), (P{-1728, 1}));
  EXPECT_EQ(parse_polynomial_file("# H\nH_{-4}(x) = -(1 - x)^{2}(x+1)/2"),
            (P{Rational(-1, 2), Rational(1, 2), Rational(1, 2), Rational(-1, 2)}));
  EXPECT_EQ(parse_polynomial_file("x^2 - x*x + 0"), P{});
  EXPECT_EQ(parse_polynomial_file("Polrev([1, 3375])"), (P{1, 3375}));
  EXPECT_EQ(parse_polynomial_file("Pol([3375, 1], 'y)"), (P{1, 3375}));
  EXPECT_EQ(parse_polynomial_file("[1 0]"), (P{0, 1}));
  EXPECT_EQ(parse_polynomial_file("(0, 1)"), (P{0, 1}));
}

TEST(PolynomialFile, RefusesWithTheCause) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"", "empty"},
      {"x + y", "'y' beside the variable 'x'"},
      {"x + 1.5", "exact number"},
      {"x - 1,728", "comma"},
      {"x - 1728 = 0", "at '= 0"},
      {"x - 1728\nx + 3375", "expected one of"},
      {"x + 1\n2*x + 3", "expected one of"},
      {"Pol([1, 3375]) + 1", "plain list"},
      {"[1, x]", "plain list"},
      {"H = Polrev([1, 1], 'x) * Mod(1, 7);", "reduced modulo"},
      {"1/x", "divides by the variable"},
      {"x/0", "divides by zero"},
      {"x^-1", "whole number"},
      {"x^20001", "above 20000"},
      {"(x^200)^200", "above 20000"},
      {"x + (9^9999)^9999", "2^24 bits"},
      {"(x + 1)^20000", "too much work"},
      {std::string(65, '(') + "x" + std::string(65, ')'), "nested more than 64"},
      {"x + " + std::string(6'000'000, '7'), "2^24 bits"},
      {"I=0\nD=-23\nP=101\n1*X^3", "reduced modulo"},
      {std::string("x\0+\0", 4), "zero byte"}};
  for (const auto& each : cases) {
    EXPECT_THAT([&] { parse_polynomial_file(each.first); },
                testing::ThrowsMessage<InputError>(testing::HasSubstr(each.second)))
        << each.first.substr(0, 80);
  }
}

TEST(Parsers, SurviveSeededMutations) {
  std::vector<std::string> seeds = sample_files();
  seeds.insert(seeds.end(), {"2^255 - 19", "0xffff_fffb", "-(1,000,003 * 3**4)", "(x+1)^3/2"});
  const std::string alphabet = "0123456789x+-*/^()[]{},;=$._ \n\r\\\xe2\x88\x92\xff";
  SeededRandom random(1);
  int read = 0;
  constexpr int kRounds = 20'000;
  for (int round = 0; round < kRounds; ++round) {
    std::string text = seeds[random.below(seeds.size())];
    for (uint64_t edits = 1 + random.below(3); edits > 0; --edits) {
      text.replace(random.below(text.size() + 1), random.below(3), random.below(3),
                   alphabet[random.below(alphabet.size())]);
    }
    ASSERT_NO_THROW(read += std::min(1, check_parsers(text))) << text;
  }
  EXPECT_GT(read, kRounds / 10);
  EXPECT_LT(read, kRounds * 9 / 10);
}

}  // namespace
}  // namespace cmcrt
