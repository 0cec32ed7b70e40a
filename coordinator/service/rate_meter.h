// The recent pace of a count that rises in steps.
#pragma once

#include <cstdint>
#include <deque>
#include <utility>

namespace cmcrt {

class RateMeter {
 public:
  /// Notes the count at a time in seconds, and returns its rise per second: over the last half
  /// minute, or the last few steps if those took longer.
  double rate(double time, uint64_t count) {
    if (steps_.empty() || count != steps_.back().second) steps_.emplace_back(time, count);
    while (steps_.size() > 8 && time - steps_[1].first > 30) steps_.pop_front();
    const auto& [then, before] = steps_.front();
    return time > then ? static_cast<double>(count - before) / (time - then) : 0;
  }

 private:
  std::deque<std::pair<double, uint64_t>> steps_;
};

}  // namespace cmcrt
