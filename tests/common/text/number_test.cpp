#include "common/text/number.h"

#include <gmock/gmock.h>

#include "common/arith/word.h"
#include "common/error.h"

namespace cmcrt {
namespace {

using testing::HasSubstr;

Integer parsed(std::string_view text) { return parse_number("x", text); }

std::string refusal_of_number(std::string_view text) {
  try {
    return "read as " + parsed(text).get_str();
  } catch (const InputError& error) {
    return error.what();
  }
}

std::string repeated(const std::string& text, size_t count) {
  std::string result;
  while (count-- > 0) result += text;
  return result;
}

TEST(Number, ReadsEachSpellingOfOneValue) {
  for (const char* text :
       {"-7857907", " - 7857907\n", "\u22127857907", "\u20137857907", "-7,857,907", "-7 857 907",
        "-7'857'907", "-7\u202f857\u202f907", "-785_7907", "-07857907", "-0x77e6f3", "-0X77E6F3",
        "-0x77_e6 f3", "-0x77:e6:\n  f3", "-(2803^2 + 1098)", "1902-2803**2-3\u00d710^3"}) {
    EXPECT_EQ(parsed(text), -7857907) << text;
  }
}

TEST(Number, JoinsWrappedLines) {
  const Integer expected = (Integer(1) << 255) - 19;
  const std::string text = expected.get_str();
  for (const char* wrap : {"\n", "\\\n", "\r\n    ", " "}) {
    EXPECT_EQ(parsed(text.substr(0, 60) + wrap + text.substr(60)), expected);
  }
}

TEST(Number, FollowsTheUsualPrecedence) {
  EXPECT_EQ(parsed("-2^2"), -4);
  EXPECT_EQ(parsed("(-2)^2"), 4);
  EXPECT_EQ(parsed("2^3^2"), 512);
  EXPECT_EQ(parsed("2*3**2"), 18);
  EXPECT_EQ(parsed("10-3-2"), 5);
  EXPECT_EQ(parsed("1+2*-3"), -5);
  EXPECT_EQ(parsed("0x1e+5"), 35);
  EXPECT_EQ(parsed("(-1)^(10^30+1) + 0^0 + 0^(10^30)"), 0);
}

TEST(Number, NamesWhatItCannotRead) {
  const std::vector<std::pair<const char*, const char*>> cases{
      {"", "empty"},
      {"2^255 19", "operator missing"},
      {"1,5", "grouped in threes"},
      {"1234,567", "grouped in threes"},
      {"101, 103", "grouped in threes"},
      {"1.000", "whole numbers"},
      {"1e9", "3*10^9"},
      {"7fffffff", "begin with 0x"},
      {"ffff", "begins with 0x"},
      {"0x", "hexadecimal digits"},
      {"2^-1", "negative exponent"},
      {"2(3)", "expected one of + - * ^ at '(3)'"},
      {"6/2", "at '/2'"},
      {"1<<8", "at '<<8'"},
      {"2\u00b2", "at '\\xc2\\xb2'"},
      {"(1+2", "closing parenthesis at the end"},
      {"1+", "a number at the end"},
      {"1\033[2J", "at '\\x1b[2J'"}};
  for (const auto& [text, cause] : cases) EXPECT_THAT(refusal_of_number(text), HasSubstr(cause));
}

TEST(Number, BoundsSizeNestingAndWork) {
  EXPECT_EQ(bit_length(parsed("2^262143")), kMaxNumberBits);
  for (const char* text : {"2^262144", "9^9^9^9", "3^200000", "2^200000*2^200000", "2^2^64"}) {
    EXPECT_THAT(refusal_of_number(text), HasSubstr("too large")) << text;
  }
  EXPECT_THAT(refusal_of_number(repeated("(", 50'000)), HasSubstr("nested"));
  EXPECT_THAT(refusal_of_number(repeated("-", 50'000) + "1"), HasSubstr("nested"));
  EXPECT_THAT(refusal_of_number(repeated("1^", 40'000) + "1"), HasSubstr("nested"));
  EXPECT_THAT(refusal_of_number(repeated("3^160000*0+", 9000) + "1"), HasSubstr("too much work"));
  EXPECT_THAT(refusal_of_number(repeated("1", 100'001)), HasSubstr("longer than"));
}

TEST(Number, AnswersAnyTextWithAShortPrintableLine) {
  const std::string alphabet = "0123456789x+-*^() ,_'\\\n.e\xe2\x88\x92";
  SeededRandom random(1);
  for (int i = 0; i < 3000; ++i) {
    std::string text(random.below(12), ' ');
    for (char& c : text) c = alphabet[random.below(alphabet.size())];
    const std::string answer = refusal_of_number(text);
    if (answer.starts_with("read as")) continue;
    EXPECT_LT(answer.size(), 160);
    EXPECT_TRUE(std::ranges::all_of(answer, [](char c) { return c >= ' ' && c <= '~'; })) << answer;
  }
}

TEST(Count, MustLieInItsRange) {
  EXPECT_EQ(parse_count("x", "2^3", 1, 8), 8);
  for (const char* text : {"0", "9", "-1", "2^64+1"}) {
    EXPECT_THROW(parse_count("x", text, 1, 8), InputError) << text;
  }
}

}  // namespace
}  // namespace cmcrt
