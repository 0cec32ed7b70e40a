#include "search/scan/scan_job.h"

#include <algorithm>
#include <numeric>

#include "common/arith/word.h"
#include "common/text/message.h"

namespace cmcrt {
namespace {

constexpr uint64_t kLeastShard = 1 << 15;
constexpr uint64_t kUsualShard = 1 << 24;  // About a quarter of a second for a field of 256 bits.
constexpr uint64_t kMostShards = 1 << 17;

uint64_t size_of(const SearchRow& row) { return -row.D; }

}  // namespace

std::vector<SearchRow> rows_of_hits(const Scanner& checker, Interval shard,
                                    std::span<const uint64_t> hits) {
  std::vector<SearchRow> rows;
  uint64_t least = shard.first;
  for (const uint64_t size : hits) {
    if (size < least || size > shard.last)
      throw InputError("the hits are out of order, or outside their shard");
    least = size + 1;
    const std::vector<SearchRow> own = checker.rows(size);
    if (own.empty())
      throw InputError("D = -" + std::to_string(size) + " is reported as a hit, but has no row");
    rows.insert(rows.end(), own.begin(), own.end());
  }
  return rows;
}

ScanJob::ScanJob(SearchRequest request, ScanState& state, RowTaker on_row)
    : request_(std::move(request)),
      state_(state),
      on_row_(std::move(on_row)),
      checker_(make_scanner(request_.scan, Backend::kPortable)) {
  uint64_t least = request_.range.first;
  bool sound = std::ranges::is_sorted(state_.rows, {}, size_of);
  for (const Interval& done : state_.done) {
    sound =
        sound && done.first >= least && done.first <= done.last && done.last <= request_.range.last;
    least = done.last + 2;
  }
  if (!sound) throw InputError("the state of the search has bad intervals");
  release();
}

std::vector<Interval> ScanJob::shards() const {
  const Interval& range = request_.range;
  const uint64_t widest = std::max(kUsualShard, range.size() / kMostShards);
  std::vector<Interval> list;
  auto done = state_.done.begin();
  for (uint64_t next = range.first; next <= range.last;) {
    const uint64_t gap_end = done != state_.done.end() ? done->first - 1 : range.last;
    if (next > gap_end) {
      next = done++->last + 1;
      continue;
    }
    // Each shard sets up a sieve with the primes up to sqrt|D|.
    const uint64_t width =
        std::clamp(std::max((next - range.first) / 16, 64 * floor_root(next)), kLeastShard, widest);
    list.push_back({next, std::min(gap_end, next + width - 1)});
    next = list.back().last + 1;
  }
  return list;
}

void ScanJob::absorb(Interval shard, std::span<const uint64_t> hits) {
  std::vector<Interval>& done = state_.done;
  auto after = std::ranges::lower_bound(done, shard.first, {}, &Interval::last);
  if (after != done.end() && after->first <= shard.last) return;
  const std::vector<SearchRow> rows = rows_of_hits(*checker_, shard, hits);
  state_.rows.insert(std::ranges::lower_bound(state_.rows, shard.first, {}, size_of), rows.begin(),
                     rows.end());
  auto own = done.insert(after, shard);
  if (own != done.begin() && std::prev(own)->last + 1 == own->first) {
    std::prev(own)->last = own->last;
    own = std::prev(done.erase(own));
  }
  if (std::next(own) != done.end() && own->last + 1 == std::next(own)->first) {
    own->last = std::next(own)->last;
    done.erase(std::next(own));
  }
  release();
}

void ScanJob::withdraw(Interval shard) {
  std::vector<Interval>& done = state_.done;
  auto own = std::ranges::lower_bound(done, shard.first, {}, &Interval::last);
  if (own == done.end() || own->first > shard.first || own->last < shard.last) return;
  const Interval whole = *own;
  own = done.erase(own);
  if (shard.last < whole.last) own = done.insert(own, {shard.last + 1, whole.last});
  if (whole.first < shard.first) done.insert(own, {whole.first, shard.first - 1});
  const auto first = std::ranges::lower_bound(state_.rows, shard.first, {}, size_of);
  released_ = std::min<size_t>(released_, first - state_.rows.begin());
  state_.rows.erase(first, std::ranges::upper_bound(state_.rows, shard.last, {}, size_of));
}

void ScanJob::release() {
  const uint64_t most = request_.count != 0 ? request_.count : UINT64_MAX;
  for (; released_ < std::min<uint64_t>(most, state_.rows.size()) &&
         size_of(state_.rows[released_]) <= complete_to();
       ++released_) {
    if (released_ == kMostRows) {
      throw OptionError(
          "the search is past the limit of 200,000 rows; go on with {min_D} "_message +
          std::to_string(size_of(state_.rows[released_])));
    }
    if (on_row_) on_row_(state_.rows[released_]);
  }
}

bool ScanJob::finished() const {
  return complete_to() == request_.range.last ||
         (request_.count != 0 && released_ == request_.count);
}

uint64_t ScanJob::covered() const {
  return std::transform_reduce(state_.done.begin(), state_.done.end(), uint64_t{0}, std::plus(),
                               std::mem_fn(&Interval::size));
}

uint64_t ScanJob::complete_to() const {
  const bool begun = !state_.done.empty() && state_.done.front().first == request_.range.first;
  return begun ? state_.done.front().last : request_.range.first - 1;
}

SearchResult ScanJob::result() const {
  CMCRT_REQUIRE(finished());
  SearchResult result{{state_.rows.begin(), state_.rows.begin() + released_}, request_.range.last};
  // How far the shards had got when the count was reached is no part of the answer.
  if (request_.count != 0 && released_ == request_.count) {
    const bool is_cut =
        released_ < state_.rows.size() && state_.rows[released_].D == result.rows.back().D;
    result.complete_to = size_of(result.rows.back()) - (is_cut ? 1 : 0);
  }
  return result;
}

}  // namespace cmcrt
