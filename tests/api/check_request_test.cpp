#include "api/check_request.h"
#include "tests/support/local_curve.h"

#include <gmock/gmock.h>

#include "common/error.h"

namespace cmcrt {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

std::string refusal_of_request(const CurveSpec& text) {
  try {
    check_request(text);
    return "accepted";
  } catch (const InputError& error) {
    return error.what();
  }
}

struct CheckedRequest {
  Problem request;
  std::vector<std::string> notes;
};

CheckedRequest check_with_notes(const CurveSpec& spec, RequestKind kind = RequestKind::kCurve) {
  CheckedRequest checked;
  const auto note = [&](const std::string& text) { checked.notes.push_back(text); };
  checked.request = problem_of(check_request(spec, kind, note));
  return checked;
}

TEST(CheckRequest, DefaultsToTheLeastPositiveTrace) {
  EXPECT_EQ(checked_problem({.D = "-7", .q = "23"}).fields.at(0).trace, 8);
  EXPECT_EQ(checked_problem({.D = "-3", .q = "7"}).fields.at(0).trace, 1);
  EXPECT_EQ(checked_problem({.D = "-4", .q = "13"}).fields.at(0).trace, 4);
}

TEST(CheckRequest, ReadsEveryField) {
  const CheckedRequest checked = check_with_notes({.D = "-379",
                                                   .q = "101",
                                                   .order = "107",
                                                   .algorithm = "1",
                                                   .invariant = "T5",
                                                   .subgroup_order = "3"});
  EXPECT_EQ(checked.request, (Problem{-379, {{101, -5}}, {1, parse_invariant("t5"), 3}}));
  EXPECT_THAT(checked.notes, ElementsAre());
}

TEST(CheckRequest, NegatesAPositiveDiscriminantWithANote) {
  const CheckedRequest checked = check_with_notes({.D = "7", .q = "23"});
  EXPECT_EQ(checked.request.D, -7);
  EXPECT_THAT(checked.notes, ElementsAre(HasSubstr("using D = -7")));
}

TEST(CheckRequest, LetsOnlyAPlanDoWithoutQ) {
  EXPECT_EQ(check_with_notes({.D = "-10^17"}, RequestKind::kPlan).request.D, -kMaxDiscriminant);
  EXPECT_THAT(refusal_of_request({.D = "-7"}), HasSubstr("q is missing"));
  EXPECT_THROW(check_request({.D = "-7", .trace = "8"}, RequestKind::kPlan), InputError);
}

TEST(CheckRequest, NamesTheCauseOfEachRefusal) {
  const std::vector<std::pair<CurveSpec, const char*>> cases{
      {{.q = "23"}, "D is missing"},
      {{.D = "-7", .q = "23", .trace = "-8", .order = "16"}, "not both"},
      {{.D = "0", .q = "23"}, "must be negative"},
      {{.D = "-5", .q = "41"}, "did you mean -20?"},
      {{.D = "6", .q = "41"}, "did you mean -24?"},
      {{.D = "-10^17-3", .q = "41"}, "limit |D| <= 10^17"},
      {{.D = "-2^64-7", .q = "23"}, "limit |D| <= 10^17"},
      {{.D = "-7", .q = "3"}, "above 3"},
      {{.D = "-7", .q = "-23"}, "above 3"},
      {{.D = "-7", .q = "2^65536+1"}, "65537 bits"},
      {{.D = "-7", .q = "9^9^9^9"}, "q cannot be read: it is too large"},
      {{.D = "-7", .q = "225"}, "225 is not prime"},
      {{.D = "-7", .q = "2^7"}, "characteristic above 3"},
      {{.D = "-7", .q = "11^257"}, "limit of 256"},
      {{.D = "-7", .q = "25"}, "does not split"},
      {{.q = "25", .trace = "5"}, "divides the trace"},
      {{.D = "-7", .q = "2^523-1"}, "(158 digits) is not prime"},
      {{.D = "-7", .q = "13"}, "D is not a square mod q"},
      {{.D = "-23", .q = "13"}, "not principal"},
      {{.D = "-379", .q = "5"}, "4q is less than |D|"},
      {{.D = "-35", .q = "7", .trace = "1"}, "fails the norm equation"},
      {{.D = "-7", .q = "7"}, "supersingular"},
      {{.D = "-20", .q = "5"}, "supersingular"},
      {{.D = "-7", .q = "23", .order = "24"}, "supersingular"},
      {{.D = "-7", .q = "23", .order = "34"}, "from 15 to 33"},
      {{.D = "-7", .q = "23", .trace = "-10"}, "from -9 to 9"},
      {{.D = "-7", .q = "23", .order = "17"}, "possible orders are 32, 16"},
      {{.D = "-3", .q = "7", .trace = "2"}, "possible traces are -5, -4, -1, 1, 4, 5"},
      {{.D = "-7", .q = "23", .algorithm = "3"}, "from 1 to 2"},
      {{.D = "-7", .q = "23", .invariant = "t37"}, "unknown invariant"},
      {{.D = "-379", .q = "101", .invariant = "weber"}, "does not suit D"},
      {{.q = "101", .order = "97", .invariant = "weber"}, "does not suit D"},
      {{.D = "-7", .q = "23", .subgroup_order = "0"}, "--class-subgroup-order must be"}};
  for (const auto& [text, cause] : cases) EXPECT_THAT(refusal_of_request(text), HasSubstr(cause));
}

}  // namespace
}  // namespace cmcrt
