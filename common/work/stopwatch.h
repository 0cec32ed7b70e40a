// Charges the processor time of the calling thread to phases.
#pragma once

#include <ctime>

#include "common/work/task.h"

namespace cmcrt {

class Stopwatch {
 public:
  explicit Stopwatch(PhaseSeconds& times) : times_(times) {}

  /// Adds the time since the last call, or since construction.
  void charge(Phase phase) {
    const double now = thread_seconds();
    times_[phase] += now - last_;
    last_ = now;
  }

  static double thread_seconds() {
    timespec time{};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
  }

 private:
  PhaseSeconds& times_;
  double last_ = thread_seconds();
};

}  // namespace cmcrt
