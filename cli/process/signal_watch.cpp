#include "cli/process/signal_watch.h"

#include <pthread.h>

#include <cerrno>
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

  const timespec timeout{.tv_sec = grace.count() / 1000, .tv_nsec = grace.count() % 1000 * 1000000};
  while (sigtimedwait(&signals_, nullptr, &timeout) < 0 && errno == EINTR) {
  }
  if (!closing_) on_overdue(first);
}

}  // namespace cmcrt
