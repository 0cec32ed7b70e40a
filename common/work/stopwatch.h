// Charges elapsed time to phases.
#pragma once

#include <chrono>

#include "common/work/task.h"

namespace cmcrt {

class Stopwatch {
 public:
  explicit Stopwatch(PhaseSeconds& times) : times_(times) {}

  /// Adds the time since the last call, or since construction.
  void charge(Phase phase) {
    const auto now = std::chrono::steady_clock::now();
    times_[phase] += std::chrono::duration<double>(now - last_).count();
    last_ = now;
  }

 private:
  PhaseSeconds& times_;
  std::chrono::steady_clock::time_point last_ = std::chrono::steady_clock::now();
};

}  // namespace cmcrt
