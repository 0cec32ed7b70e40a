#include "cli/process/signal_watch.h"

#include <pthread.h>

#include <utility>

namespace cmcrt {

SignalWatch::SignalWatch(std::chrono::milliseconds grace, std::function<void(int)> on_overdue) {
  sigemptyset(&signals_);
  sigaddset(&signals_, SIGINT);
  sigaddset(&signals_, SIGTERM);
  // Under nohup it is ignored, and a blocked signal would be kept all the same.
  if (struct sigaction hangup{};
      sigaction(SIGHUP, nullptr, &hangup) == 0 && hangup.sa_handler != SIG_IGN)
    sigaddset(&signals_, SIGHUP);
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

  // `timeout` and schedulers send their signal twice; only a person means "now" by it.
  constexpr std::chrono::milliseconds kEcho{300};
  const auto began = std::chrono::steady_clock::now();
  // Not every system has sigtimedwait.
  for (sigset_t pending; !closing_ && std::chrono::steady_clock::now() < began + grace;) {
    sigpending(&pending);
    if (int next = 0; sigismember(&pending, SIGINT) == 1 && sigwait(&signals_, &next) == 0 &&
                      next == SIGINT && std::chrono::steady_clock::now() > began + kEcho)
      break;
    std::this_thread::sleep_for(std::chrono::milliseconds(2));
  }
  if (!closing_) on_overdue(first);
}

}  // namespace cmcrt
