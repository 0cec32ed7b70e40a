// identify, endomorphisms, isogenous, verify and lift, through the real program.
#include <gmock/gmock.h>

#include <map>
#include <nlohmann/json.hpp>
#include <sstream>

#include "tests/support/gp.h"
#include "tests/support/program.h"

namespace cmcrt {
namespace {

using testing::HasSubstr;
using Members = std::map<std::string, std::string>;

std::string said(const std::string& arguments, const std::string& input = "", int status = 0) {
  const Ending outcome = run_cmcrt(arguments, {.input = input});
  EXPECT_EQ(outcome.status, status) << arguments << "\n" << outcome.errors;
  return status == 2 ? outcome.errors : outcome.output;
}

Members answer_to(const std::string& arguments, const std::string& input = "", int status = 0) {
  Members members;
  const auto answer = nlohmann::json::parse(said(arguments + " --format json", input, status));
  for (const auto& [key, value] : answer.items())
    members[key] = value.is_string() ? value.get<std::string>() : value.dump();
  return members;
}

TEST(IdentifyCommand, ReadsWhatFlintPrintsAndNamesAnotherInvariant) {
  for (const char* text :
       {"3  -121287375 191025 1", "3 -121287375 191025 1\n", "[1, 0x2ea31, -0x73ab2cf]"})
    EXPECT_EQ(answer_to("identify -", text)["D"], "-15") << text;
  EXPECT_EQ(answer_to("identify -", "2  0 1")["D"], "-3");
  EXPECT_EQ(answer_to("identify -", "1 3375")["D"], "-7");
  EXPECT_THAT(said("identify -", "3 101  87 34 1", 2), HasSubstr("reduced modulo"));
  EXPECT_THAT(answer_to("identify -", "I=1\nD=-23\n-1*X^0 +\n-1*X^1 +\n1*X^3\n")["reason"],
              HasSubstr("Weber's f"));
  EXPECT_THAT(
      answer_to("identify -", said("classpoly -D -971 --invariant t5 --format json"))["reason"],
      HasSubstr("t5"));
}

TEST(IdentifyCommand, ReadsEachFormatThatClasspolyPrints) {
  for (const std::string format : {"text", "json", "gp", "sage", "magma"}) {
    const std::string H = said("classpoly -D -639 --method padic --format " + format);
    EXPECT_EQ(H, said("classpoly -D -639 --format " + format));
    EXPECT_EQ(answer_to("identify -", H)["D"], "-639") << H;
  }
  Members no = answer_to("identify - --algorithm 1", "x + 3376");
  EXPECT_EQ(no["is_class_polynomial"], "false");
  EXPECT_FALSE(no.contains("D"));
}

// PARI compares the minimal polynomial of j with every H_D of its size. Each of its lines has
// that D or 0, whether the field holds a root of D, and the arguments.
TEST(EndomorphismsCommand, AgreesWithPariOverFieldsOfDegreeUpToFour) {
  std::istringstream lines(run_gp(R"gp(
default(realprecision, 100);
tight(x) = strjoin(strsplit(Str(x), " "));
cm(H) = my(size = vecmax(abs(polroots(H)))); for (d = 3, 2000, \
  if (-d % 4 < 2 && abs(exp(Pi * sqrt(d)) - size) < 2115 && polclass(-d) == H, return(-d))); 0;
show(f, j) = my(K = nfinit(f), D = cm(minpoly(Mod(j, f), x)), a); \
  a = ellchangecurve(ellinit(ellfromj(Mod(j, f))), [y + 7, 1, y, 1/2] * Mod(1, f))[1..5]; \
  foreach([Str("-j=", tight(j)), tight(lift(a))], given, \
    print(D, " ", D && #nfroots(K, x^2 - D), " --field ", tight(f), " ", given));
foreach([3, 4, 7, 8, 11, 12, 16, 19, 27, 28, 43, 67, 163], d, show(y, -polcoef(polclass(-d), 0)));
foreach([1, 1729, -3374, 1/2], j, show(y, j));
foreach([y^2 + 7, y^2 - 7, y^2 + y + 1], f, show(f, -3375); show(f, 0); show(f, 3 * y + 1));
foreach([15, 20, 36, 75, 427, 23, 108, 243, 907, 39], d, H = polclass(-d); \
  f = polredabs(subst(H, x, y)); j = lift(nfroots(f, H)[1]); show(f, j); show(f, j + 1));
f = y^4 - y^2 + 1; show(f, lift(nfroots(f, polclass(-36))[1]));
)gp"));
  size_t count = 0;
  for (std::string D, defined, arguments; lines >> D >> defined && std::getline(lines, arguments);
       ++count) {
    Members ring = answer_to("endomorphisms" + arguments);
    EXPECT_EQ(ring["has_cm"], D == "0" ? "false" : "true") << arguments;
    EXPECT_EQ(ring["D"], D == "0" ? "" : D) << arguments;
    EXPECT_EQ(ring["defined_over_field"] == "true", defined == "1") << arguments;
    Members test = answer_to("endomorphisms --method achter --limit 3000" + arguments);
    EXPECT_EQ(test["result"] == "no", D == "0") << arguments;
    EXPECT_EQ(test["field_discriminant"] + test["possible_field_discriminant"],
              ring["field_discriminant"])
        << arguments;
  }
  EXPECT_EQ(count, 2U * (13 + 4 + 9 + 20 + 1));
}

TEST(EndomorphismsCommand, ProvesWhatNoWitnessRefutes) {
  Members test = answer_to("endomorphisms [0,4,0,2,0] --method achter");  // j = 8000.
  EXPECT_EQ(test["result"], "yes");
  EXPECT_EQ(test["field_discriminant"], "-8");
  EXPECT_EQ(answer_to("endomorphisms -j 8001 --method achter --limit 3")["result"], "no");
}

TEST(IsogenousCommand, SeparatesATwistWithAWitness) {
  // The twist by -1 is trivial over Q(i), and the twist by i is not.
  EXPECT_EQ(said("isogenous [2,3] [2,-3]"),
            "not isogenous: at the prime 7 the traces are " +
                run_gp("print(ellap(ellinit([2, 3]), 7), \" and \", ellap(ellinit([2, -3]), 7))"));
  EXPECT_EQ(answer_to("isogenous [2,3] [2,-3] --field i^2+1")["degree"], "1");
  Members answer = answer_to("isogenous [2,3] [-2,-3*i] --field i^2+1");
  EXPECT_EQ(
      run_gp(
          "i = Mod(" + answer["witness_root"] + ", " + answer["witness_prime"] +
          "); print1(i^2 == -1 && ellap(ellinit([2, 3] * i^0)) != ellap(ellinit([-2, -3 * i])))"),
      "1\n");
}

TEST(VerifyCommand, AcceptsOurOwnCurveAndFailsOnAFalseClaim) {
  const std::string curve = said("curve -D -7857907 -q 2^255-19 --format json");
  EXPECT_THAT(said("verify -", curve),
              testing::MatchesRegex(
                  "q is prime +proved .*order +proved .*CM field +proved .*ring +proved .*"));
  Members refuted = answer_to("verify - -D 4*-7857907", curve, 1);
  EXPECT_EQ(refuted["accepted"], "false");
  EXPECT_EQ(refuted["ring"], "false");
  EXPECT_EQ(refuted["D"], "-7857907");
}

TEST(LiftCommand, PrintsASeriesThatPariReads) {
  EXPECT_EQ(said("lift -p 643 -j 295 --digits 4"),
            "295 - 155*643 + 195*643^2 + 287*643^3 + O(643^4)\n");
  std::string lift = said("lift -p 643 -j 295 --digits 45");
  lift.pop_back();
  EXPECT_EQ(run_gp("print(subst(polclass(-639), x, " + lift + "))"), "O(643^45)\n");
}

TEST(AnalysisCommands, RefuseBadInputWithItsCause) {
  for (const auto& [arguments, cause] : std::vector<std::pair<std::string, std::string>>{
           {"identify /no/such/file", "No such file"},
           {"identify /", "directory"},
           {"identify -", "empty"},
           {"endomorphisms", "give either"},
           {"endomorphisms -j x", "--field"},
           {"endomorphisms -j 1 --field x^2-1", "reducible"},
           {"endomorphisms -j 1 --field x^101-2", "above 100"},
           {"endomorphisms [0,0]", "singular"},
           {"isogenous [1,2,3] [1,1]", "a list of 3"},
           {"verify -q 35 -a 1 -b 1 --order 27", "nor a prime power"},
           {"verify -q 23 -a 5 -b 15 --order 16 -D -5", "-20"},
           {"verify -q 23 -a 5 --order 16", "b is missing"},
           {"verify -", "not JSON"},
           {"lift -p 15 -j 1", "not prime"},
           {"lift -p 13 -j 5", "supersingular"},
           {"lift -p 643 -j 295 --digits 10^9", "--digits must be"},
           {"classpoly -D -100000003 --method padic", "10^8"}}) {
    EXPECT_THAT(said(arguments, "", 2), HasSubstr(cause));
  }
}

}  // namespace
}  // namespace cmcrt
