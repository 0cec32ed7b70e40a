// Why a well-formed call is refused. Gate::handle gives each its status code.
#pragma once

#include <stdexcept>

namespace cmcrt {

/// The call names a session, job or plan that does not exist.
class NotFound : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The call would pass a stated limit.
class LimitReached : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The call does not suit the state of the job, or the protocol of the coordinator.
class WrongState : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The request id belongs to a different job.
class IdTaken : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The coordinator is closing; the call may be repeated after its restart.
class Closing : public std::runtime_error {
 public:
  Closing() : std::runtime_error("the coordinator is closing") {}
};

}  // namespace cmcrt
