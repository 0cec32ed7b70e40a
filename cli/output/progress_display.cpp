#include "cli/output/progress_display.h"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>

#include "api/formats/units.h"
#include "api/pace.h"
#include "cli/output/log.h"

namespace cmcrt {
namespace {

constexpr std::chrono::milliseconds kBarInterval{100};
constexpr std::chrono::milliseconds kLogInterval{10'000};
constexpr size_t kBarWidth = 20;

size_t terminal_columns() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

std::string progress_details(const Progress& progress) {
  std::string text;
  if (progress.stage == kScanningStage && progress.total > 0) {
    text += fmt::format(" {:.1f}% of the range", 100 * static_cast<double>(progress.done) /
                                                     static_cast<double>(progress.total));
  } else if (progress.total > 0) {
    text += fmt::format(" {}/{} primes", progress.done, progress.total);
  }
  if (progress.seconds_left) text += ", about " + format_duration(*progress.seconds_left) + " left";
  return text;
}

}  // namespace

std::string progress_bar(const Progress& progress, size_t columns) {
  const std::string details = progress_details(progress);
  std::string line = progress.stage;
  if (progress.total > 0 && line.size() + kBarWidth + 3 + details.size() < columns) {
    const size_t filled = kBarWidth * std::min(progress.done, progress.total) / progress.total;
    line += " [" + std::string(filled, '#') + std::string(kBarWidth - filled, '-') + "]";
  }
  return (line + details).substr(0, columns - 1);
}

ProgressDisplay::ProgressDisplay(bool quiet) : quiet_(quiet), terminal_(log_is_terminal()) {}

void ProgressDisplay::show(const Progress& progress) {
  const auto now = std::chrono::steady_clock::now();
  const bool due = now - shown_at_ >= (terminal_ ? kBarInterval : kLogInterval);
  if (!due && progress.stage == stage_) return;
  stage_ = progress.stage;
  shown_at_ = now;
  if (terminal_) {
    // The cursor rests at the start of the line, where a log message can erase the bar.
    const std::string bar = progress_bar(progress, terminal_columns());
    std::fprintf(stderr, "%s%s\r", bar.c_str(), kEraseLine);
  } else {
    log_note(progress.stage + (progress.total > 0 ? ":" : "") + progress_details(progress));
  }
}

void ProgressDisplay::clear() {
  if (terminal_ && !stage_.empty()) std::fputs(kEraseLine, stderr);
  stage_.clear();
}

}  // namespace cmcrt
