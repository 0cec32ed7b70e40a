// How a call runs. Nothing here affects its result.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <stop_token>
#include <string>

#pragma GCC visibility push(default)
namespace cmcrt {

/// The instruction sets that the vector kernels are compiled for.
enum class Backend : uint8_t { kPortable, kAvx2, kAvx512, kNeon };

/// The fastest that this processor runs.
Backend best_backend();

/// The processors in this thread's affinity mask, or its CPU quota if that is less. At least 1.
unsigned usable_processors();

struct SearchRow;

struct Progress {
  std::string stage;
  uint64_t done = 0;                     ///< Primes; or in the stage "scanning", values of |D|.
  uint64_t total = 0;                    ///< 0 for a stage that has none.
  std::optional<double> seconds_left{};  ///< Of the whole job.
};

struct RunOptions {
  unsigned threads = usable_processors();  ///< From 1 to 4,096.
  Backend backend = best_backend();
  std::stop_token stop{};  ///< A request to stop makes the call throw Cancelled.

  // Each of these may be empty. They are called one at a time, from any thread of the call, and
  // what they throw ends it.
  std::function<void(const Progress&)> on_progress{};
  std::function<void(const std::string&)> on_note{};     ///< What was assumed or derived.
  std::function<void(const std::string&)> on_warning{};  ///< A setback that was overcome.
  /// Gets each row of a search, in order, as soon as all before it are known.
  std::function<void(const SearchRow&)> on_row{};
};

}  // namespace cmcrt
#pragma GCC visibility pop
