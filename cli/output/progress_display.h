// Shows progress on standard error: a bar on a terminal, and log lines anywhere else.
#pragma once

#include <chrono>
#include <cstddef>
#include <string>

#include "cmcrt/options.h"

namespace cmcrt {

/// One line of fewer than `columns` characters, with a bar if `columns` leaves room for one.
std::string progress_bar(const Progress& progress, size_t columns);

/// Not synchronised.
class ProgressDisplay {
 public:
  explicit ProgressDisplay(bool quiet);
  ProgressDisplay(const ProgressDisplay&) = delete;
  ProgressDisplay& operator=(const ProgressDisplay&) = delete;
  ~ProgressDisplay() { clear(); }

  /// Cheap to call often: a new stage shows at once, anything else only at intervals.
  void show(const Progress& progress);
  /// The options, with their progress shown here. This must outlive them.
  RunOptions following(RunOptions options) {
    if (!quiet_) options.on_progress = [this](const Progress& progress) { show(progress); };
    return options;
  }

  /// Erases the bar. Call it before printing a result.
  void clear();

 private:
  bool quiet_;
  bool terminal_;
  std::string stage_;
  std::chrono::steady_clock::time_point shown_at_;
};

}  // namespace cmcrt
