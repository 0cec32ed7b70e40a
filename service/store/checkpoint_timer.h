// Says when to save: at the interval, but so rarely that saving takes at most 5% of the time.
#pragma once

#include <chrono>
#include <functional>

namespace cmcrt {

class CheckpointTimer {
 public:
  explicit CheckpointTimer(double interval_seconds) : interval_(interval_seconds) {}

  [[nodiscard]] bool due() const { return std::chrono::steady_clock::now() >= next_; }
  /// Calls `save`, which may throw, and sets the next time. Waiting for a reader of the file says
  /// nothing of what the next save will cost, and is not counted.
  void timing(const std::function<void()>& save);

 private:
  std::chrono::duration<double> interval_;
  std::chrono::time_point<std::chrono::steady_clock, std::chrono::duration<double>> next_ =
      std::chrono::steady_clock::now() + interval_;
};

}  // namespace cmcrt
