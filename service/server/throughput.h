// How fast results have come, over the whole time since the start, or the last week or two.
#pragma once

#include <cstdint>
#include <mutex>
#include <vector>

#include "service/server/lease.h"

namespace cmcrt {

/// Every member may be called from any thread.
class Throughput {
 public:
  struct Span {
    double seconds = 0;
    uint64_t results = 0;
  };

  /// Call it often, with the number of results so far.
  void note(uint64_t total, Clock::time_point now = Clock::now());
  /// Of about equal length, oldest first.
  [[nodiscard]] std::vector<Span> spans() const;

 private:
  static constexpr size_t kMostSpans = 120;
  static constexpr double kLongestSpan = 8192;

  mutable std::mutex mutex_;
  std::vector<Span> spans_;
  double length_ = 1;
  uint64_t total_ = 0;
  Clock::time_point last_ = Clock::now();
};

}  // namespace cmcrt
