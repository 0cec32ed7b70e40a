#include "cli/process/signal_watch.h"

#include <pthread.h>
#include <sys/time.h>

#include <utility>

namespace cmcrt {
namespace {

/// SIGALRM comes after that time; never, if it is 0.
void set_alarm(std::chrono::milliseconds time) {
  const itimerval timer{{}, {time.count() / 1000, static_cast<int>(time.count() % 1000 * 1000)}};
  setitimer(ITIMER_REAL, &timer, nullptr);
}

}  // namespace

SignalWatch::SignalWatch(std::chrono::milliseconds grace, std::function<void(int)> on_overdue) {
  sigemptyset(&signals_);
  for (const int each : {SIGINT, SIGTERM, SIGALRM}) sigaddset(&signals_, each);
  // Under nohup it is ignored, and a blocked signal would be kept all the same.
  if (struct sigaction hangup{};
      sigaction(SIGHUP, nullptr, &hangup) == 0 && hangup.sa_handler != SIG_IGN)
    sigaddset(&signals_, SIGHUP);
  pthread_sigmask(SIG_BLOCK, &signals_, nullptr);
  // A script's background job ignores SIGINT, and macOS would then drop it even while it is
  // blocked.
  std::signal(SIGINT, SIG_DFL);
  thread_ = std::thread(&SignalWatch::watch, this, grace, std::move(on_overdue));
}

SignalWatch::~SignalWatch() {
  closing_ = true;
  pthread_kill(thread_.native_handle(), SIGINT);  // Wakes that thread alone.
  thread_.join();
  set_alarm({});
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
  set_alarm(grace);  // macOS has no sigtimedwait.
  for (int next = 0; sigwait(&signals_, &next) == 0 && !closing_;) {
    if (next == SIGALRM || (next == SIGINT && std::chrono::steady_clock::now() > began + kEcho))
      return on_overdue(first);
  }
}

}  // namespace cmcrt
