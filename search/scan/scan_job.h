// One search on its way to its rows. It knows nothing of threads, leases or transport.
#pragma once

#include <functional>
#include <span>

#include "search/scan/scanner.h"

namespace cmcrt {
/// A search, once it has been checked.
struct SearchRequest {
  Scan scan;
  uint64_t count = 0;  ///< The most rows that are wanted; 0 for all of the range.
  Interval range{};    ///< For a family that is scanned. The rest is for the others.
  uint64_t seed = 0;
  std::optional<Integer> x{};
  int64_t D = 0;  ///< These three are for Cocks and Pinch.
  uint64_t embedding_degree = 0;
  Integer subgroup{};

  bool operator==(const SearchRequest&) const = default;
};

using RowTaker = std::function<void(const SearchRow&)>;

/// All there is to a scan, as plain data. It does not depend on how the range was cut into shards.
struct ScanState {
  std::vector<Interval> done;   ///< Increasing, with gaps between them.
  std::vector<SearchRow> rows;  ///< Those of the intervals, in order.
};

/// Not synchronised.
class ScanJob {
 public:
  /// Goes on from the state, which must outlive this, and hands over the rows that it already
  /// completes. Throws InputError if it does not belong to the request.
  ScanJob(SearchRequest request, ScanState& state, RowTaker on_row);

  [[nodiscard]] const Scan& scan() const { return request_.scan; }
  [[nodiscard]] const std::shared_ptr<const Scanner>& checker() const { return checker_; }
  /// What is not done, in order. Shards start small, so that the first rows come soon.
  [[nodiscard]] std::vector<Interval> shards() const;

  /// Takes a shard's hits, and works out their rows itself. A shard that is done already changes
  /// nothing. Throws InputError for a false hit, and then changes nothing, or past kMostRows.
  void absorb(Interval shard, std::span<const uint64_t> hits);

  /// Undoes that for a shard that is done. The rows from there on will be handed over again.
  void withdraw(Interval shard);

  [[nodiscard]] bool finished() const;
  [[nodiscard]] size_t released() const { return released_; }  ///< Rows handed over.
  [[nodiscard]] uint64_t covered() const;                      ///< How many values of |D| are done.
  [[nodiscard]] uint64_t total() const { return request_.range.size(); }
  /// Every |D| of the range up to this one is done.
  [[nodiscard]] uint64_t complete_to() const;
  /// Requires that it is finished.
  [[nodiscard]] SearchResult result() const;

 private:
  void release();

  SearchRequest request_;
  ScanState& state_;
  RowTaker on_row_;
  std::shared_ptr<const Scanner> checker_;
  size_t released_ = 0;
};

/// Throws InputError unless the hits increase within the shard, and each has a row.
std::vector<SearchRow> rows_of_hits(const Scanner& checker, Interval shard,
                                    std::span<const uint64_t> hits);

}  // namespace cmcrt
