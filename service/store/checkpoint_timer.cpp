#include "service/store/checkpoint_timer.h"

#include <algorithm>

#include "service/store/sqlite.h"

namespace cmcrt {

void CheckpointTimer::timing(const std::function<void()>& save) {
  const auto busy_clock = [] {
    return std::chrono::steady_clock::now() - Database::time_locked_out;
  };
  const auto began = busy_clock();
  const auto rest = [&] {
    next_ = std::chrono::steady_clock::now() +
            std::max<std::chrono::duration<double>>(interval_, 19 * (busy_clock() - began));
  };
  try {
    save();
  } catch (...) {
    rest();
    throw;
  }
  rest();
}

}  // namespace cmcrt
