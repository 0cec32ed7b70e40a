// Turns SIGINT, SIGTERM and SIGHUP into a stop request, with a deadline.
#pragma once

#include <atomic>
#include <chrono>
#include <csignal>
#include <functional>
#include <stop_token>
#include <thread>

namespace cmcrt {

/// Make it before any other thread, as threads inherit its blocking of those signals, and of
/// SIGALRM, which it uses for the deadline.
class SignalWatch {
 public:
  /// `on_overdue` is called on another thread, with the signal, if the watch still exists `grace`
  /// after the first signal, or at a later SIGINT.
  SignalWatch(std::chrono::milliseconds grace, std::function<void(int)> on_overdue);
  SignalWatch(const SignalWatch&) = delete;
  SignalWatch& operator=(const SignalWatch&) = delete;
  ~SignalWatch();

  [[nodiscard]] std::stop_token token() const { return source_.get_token(); }
  /// The first signal that came, or 0.
  [[nodiscard]] int signal() const { return signal_; }

 private:
  void watch(std::chrono::milliseconds grace, const std::function<void(int)>& on_overdue);

  sigset_t signals_{};
  std::stop_source source_;
  std::atomic<int> signal_ = 0;
  std::atomic<bool> closing_ = false;
  std::thread thread_;
};

}  // namespace cmcrt
