// The installed interface. tests/python and tests/cli check the same results more widely.
#include "cmcrt/cmcrt.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <future>

namespace cmcrt {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

TEST(Library, TakesIntegersTextListsAndFlags) {
  const Integer q = 101;
  EXPECT_EQ(curve({.D = -379, .q = q, .order = q - 4}), curve({.q = "10^2+1", .trace = 5L}));
  const auto both = curves({.D = -379, .q = std::vector<Integer>{101, 97}, .cycle = false});
  EXPECT_EQ(both.at(1).q, 97);
  EXPECT_EQ(curves({.q = q, .order = 97, .cycle = true}).at(1).order(), q);
  EXPECT_EQ(curve({.D = -3, .q = 7, .a = 0}).a, 0);
  EXPECT_THAT([] { curve({.D = -379, .q = 101, .cycle = true}); },
              ThrowsMessage<InputError>(HasSubstr("call cmcrt::curves")));
}

TEST(Library, HandsOverTheRowsOfASearchInOrder) {
  std::vector<SearchRow> seen;
  const SearchResult found = search({.q = "2^255-19", .max_D = 130000},
                                    {.on_row = [&](const SearchRow& row) { seen.push_back(row); }});
  EXPECT_EQ(found.rows, seen);
  EXPECT_EQ(found.complete_to, 130000);
  ASSERT_EQ(seen.size(), 3);
  EXPECT_THAT((std::array{seen[0].D, seen[1].D, seen[2].D}), ElementsAre(-15203, -91515, -124123));
  EXPECT_EQ(curve({.q = "2^255-19", .cofactor = 1}).order(), seen[0].order());
}

TEST(Library, GivesThePolynomialsOfThePapersExample) {
  const Decomposition found = decompose({.D = -971, .mod = 1029167, .subgroup_order = 5});
  EXPECT_THAT(found.V, ElementsAre(760884, 829791, 947907, 1));
  EXPECT_THAT(found.W.at(3), ElementsAre(68659, 1000285, 340801));
  const std::vector<Integer> H = class_polynomial({.D = -971}).coefficients;
  EXPECT_EQ(identify({H.begin(), H.end()}).D, -971);
  EXPECT_EQ(class_group(-971).class_number, 15);
  EXPECT_EQ(plan({.D = -971}).class_number, 15);
}

TEST(Library, RefusesInTheWordsOfItsMembers) {
  EXPECT_THAT([] { curve({.D = -7, .q = 23, .search_limit = 1}); },
              ThrowsMessage<InputError>(
                  "search_limit needs a search: bits, order without q, or a condition without D"));
  EXPECT_THAT([] { curve({.D = -7, .q = 23}, {.threads = 0}); },
              ThrowsMessage<InputError>(HasSubstr("threads")));
  // What the user wrote is text, though it looks like an option.
  EXPECT_THAT([] { curve({.D = -7, .q = 23, .model = "--x-y {min_D}"}); },
              ThrowsMessage<InputError>(HasSubstr("unknown model '--x-y {min_D}'")));
}

TEST(Library, RefusesAFieldThatIsNone) {
  EXPECT_THAT(
      [] {
        verify({.q = 25, .a = 1, .b = 1, .order = 27, .field_polynomial = {4, 0, 1}});
      },
      ThrowsMessage<InputError>(HasSubstr("reducible")));
}

TEST(Library, ShowsProgressAndStopsWhenAsked) {
  std::stop_source source;
  std::vector<std::string> stages, notes;
  const RunOptions options{.stop = source.get_token(),
                           .on_progress =
                               [&](const Progress& now) {
                                 if (stages.empty() || stages.back() != now.stage)
                                   stages.push_back(now.stage);
                                 if (now.done > 0) source.request_stop();
                               },
                           .on_note = [&](const std::string& note) { notes.push_back(note); }};
  EXPECT_THROW(
      curve({.D = 7857907, .q = "2^255-19", .invariant = "j", .subgroup_order = 4}, options),
      Cancelled);
  EXPECT_THAT(stages, ElementsAre("planning", "stage 1 of 2"));
  EXPECT_THAT(notes, ElementsAre(HasSubstr("using D = -7857907")));
}

TEST(Library, TakesCallsFromSeveralThreadsAtOnce) {
  const auto build = [] { return Curve(curve({.D = -7857907, .q = "2^255-19"})); };
  auto first = std::async(std::launch::async, build),
       second = std::async(std::launch::async, build);
  EXPECT_EQ(first.get(), second.get());
}

}  // namespace

}  // namespace cmcrt
