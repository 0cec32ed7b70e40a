// A fixed set of threads for what gRPC's own must not wait for: the disk, and arithmetic.
#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

#include "common/arith/flint.h"

namespace cmcrt {

/// Destruction waits for every task that was posted.
class Pool {
 public:
  explicit Pool(unsigned size) {
    for (unsigned i = 0; i < size; ++i) threads_.emplace_back(std::bind_front(&Pool::serve, this));
  }

  /// From any thread. The task must not throw.
  void post(std::function<void()> task) {
    const std::lock_guard lock(mutex_);
    tasks_.push_back(std::move(task));
    posted_.notify_one();
  }

 private:
  void serve(const std::stop_token& stop) {
    std::unique_lock lock(mutex_);
    while (posted_.wait(lock, stop, [&] { return !tasks_.empty(); })) {
      std::function<void()> task = std::move(tasks_.front());
      tasks_.pop_front();
      lock.unlock();
      std::exchange(task, nullptr)();
      lock.lock();
    }
    flint_cleanup();
  }

  std::mutex mutex_;
  std::condition_variable_any posted_;
  std::deque<std::function<void()>> tasks_;
  std::vector<std::jthread> threads_;
};

}  // namespace cmcrt
