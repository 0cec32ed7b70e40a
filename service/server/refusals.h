// Why a well-formed call is refused. status_of gives each its status code.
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

/// An operator has turned the worker away.
class Banned : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The coordinator is busy or closing; the same call may succeed later.
class TryLater : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace cmcrt
