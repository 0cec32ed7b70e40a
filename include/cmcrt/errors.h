// The failures that callers tell apart. Any other exception means that the work itself failed.
#pragma once

#include <stdexcept>

#pragma GCC visibility push(default)
namespace cmcrt {

/// The input is wrong or past a limit; the message names the cause.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The work was asked to stop.
class Cancelled : public std::runtime_error {
 public:
  Cancelled() : std::runtime_error("cancelled") {}
};

}  // namespace cmcrt
#pragma GCC visibility pop
