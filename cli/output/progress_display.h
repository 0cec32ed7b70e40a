// Shows progress on standard error: a bar on a terminal, and log lines anywhere else.
#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>

namespace cmcrt {

struct Progress {
  std::string stage;
  uint64_t done = 0;                     ///< Primes.
  uint64_t total = 0;                    ///< 0 for a stage that has none.
  std::optional<double> seconds_left{};  ///< Of the whole job.
};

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
  /// Erases the bar. Call it before printing a result.
  void clear();

 private:
  bool quiet_;
  bool terminal_;
  std::string stage_;
  std::chrono::steady_clock::time_point shown_at_;
};

}  // namespace cmcrt
