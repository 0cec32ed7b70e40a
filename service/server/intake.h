// Bounds the memory of the results that are being read or wait to be added up. A thousand workers
// that began together also finish together, and the rest of their reports then waits with them.
#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <memory>
#include <mutex>

#include "service/server/pool.h"

namespace cmcrt {

/// It must outlive its rooms.
class Intake {
 public:
  /// Takes the room, which is free again once its last copy is gone.
  using Entry = std::function<void(std::shared_ptr<void>)>;

  explicit Intake(Pool& pool) : pool_(pool) {}

  /// Calls `enter` in the pool when there is room, in order. What is too large for it comes alone.
  void queue(uint64_t bytes, Entry enter) {
    const std::lock_guard lock(mutex_);
    waiting_.emplace_back(bytes, std::move(enter));
    admit();
  }

 private:
  static constexpr uint64_t kMostBytes = 64 << 20;

  void admit() {
    for (; !waiting_.empty(); waiting_.pop_front()) {
      const uint64_t bytes = waiting_.front().first;
      if (held_ > 0 && held_ + bytes > kMostBytes) return;
      held_ += bytes;
      pool_.post([this, bytes, enter = std::move(waiting_.front().second)] {
        enter({nullptr, [this, bytes](void* /*none*/) { release(bytes); }});
      });
    }
  }

  void release(uint64_t bytes) {
    const std::lock_guard lock(mutex_);
    held_ -= bytes;
    admit();
  }

  Pool& pool_;
  std::mutex mutex_;
  uint64_t held_ = 0;
  std::deque<std::pair<uint64_t, Entry>> waiting_;
};

}  // namespace cmcrt
