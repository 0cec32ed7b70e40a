// The failures that callers tell apart. Any other exception is an internal fault.
#pragma once

#include <stdexcept>
#include <stop_token>

namespace cmcrt {

/// The input is wrong or past a limit; the message names the cause. Exit status 2.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The work was asked to stop.
class Cancelled : public std::runtime_error {
 public:
  Cancelled() : std::runtime_error("cancelled") {}
};

inline void throw_if_stopped(const std::stop_token& stop) {
  if (stop.stop_requested()) throw Cancelled();
}

}  // namespace cmcrt
