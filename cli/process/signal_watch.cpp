#include "cli/process/signal_watch.h"

#include <pthread.h>

#include <utility>

namespace cmcrt {

SignalWatch::SignalWatch(std::chrono::milliseconds grace, std::function<void(int)> on_overdue) {
  sigemptyset(&signals_);
  sigaddset(&signals_, SIGINT);
  sigaddset(&signals_, SIGTERM);
  pthread_sigmask(SIG_BLOCK, &signals_, nullptr);
  thread_ = std::thread(&SignalWatch::watch, this, grace, std::move(on_overdue));
}

SignalWatch::~SignalWatch() {
  closing_ = true;
  pthread_kill(thread_.native_handle(), SIGINT);  // Wakes that thread alone.
  thread_.join();
}

void SignalWatch::watch(std::chrono::milliseconds grace,
                        const std::function<void(int)>& on_overdue) {
  int first = 0;
  sigwait(&signals_, &first);
  if (closing_) return;
  signal_ = first;
  source_.request_stop();

  // Not every system has sigtimedwait.
  const auto deadline = std::chrono::steady_clock::now() + grace;
  for (sigset_t pending; !closing_ && std::chrono::steady_clock::now() < deadline;) {
    sigpending(&pending);
    if (sigismember(&pending, SIGINT) == 1 || sigismember(&pending, SIGTERM) == 1) break;
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }
  if (!closing_) on_overdue(first);
}

}  // namespace cmcrt
