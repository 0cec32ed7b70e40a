#include "search/scan/scan_job.h"

#include <gtest/gtest.h>

#include <random>

namespace cmcrt {
namespace {

TEST(ScanJob, HasTheSameRowsWhateverWasWithdrawnOnTheWay) {
  SearchRequest request{.scan{.q = (Integer(1) << 61) - 1, .conditions{.max_cofactor = 8}},
                        .range{3, 200'000}};
  const auto scanner = make_scanner(request.scan, best_backend());
  const std::vector<SearchRow> all =
      rows_of_hits(*scanner, request.range, scanner->scan(request.range, {}).hits);
  ASSERT_GT(all.size(), 10);

  ScanState state;
  std::vector<SearchRow> shown;
  ScanJob job(request, state, [&](const SearchRow& row) { shown.push_back(row); });
  const std::vector<Interval> shards = job.shards();
  std::mt19937 random(1);
  for (int step = 0; step < 40; ++step) {
    const Interval shard = shards[random() % shards.size()];
    if (random() % 3 == 0) {
      job.withdraw(shard);
      shown.resize(job.released());
    } else {
      job.absorb(shard, scanner->scan(shard, {}).hits);
    }
    const auto complete = std::ranges::count_if(all, [&](const SearchRow& row) {
      return static_cast<uint64_t>(-row.D) <= job.complete_to();
    });
    ASSERT_EQ(shown, std::vector(all.begin(), all.begin() + complete)) << step;
  }
  for (const Interval& shard : job.shards()) job.absorb(shard, scanner->scan(shard, {}).hits);
  EXPECT_EQ(job.result().rows, all);
}

}  // namespace
}  // namespace cmcrt
