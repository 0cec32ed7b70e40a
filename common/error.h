// Failures: those of cmcrt/errors.h, stopping on request, and broken preconditions.
#pragma once

#include <stop_token>
#include <string>

#include "cmcrt/errors.h"

namespace cmcrt {

inline void throw_if_stopped(const std::stop_token& stop) {
  if (stop.stop_requested()) throw Cancelled();
}

/// Whether this is the checked build, in which preconditions are tested: `./check --checked`.
#ifdef CMCRT_CHECKED
inline constexpr bool kChecked = true;
#else
inline constexpr bool kChecked = false;
#endif

/// A fault of the calling code, never of a user's input.
class BrokenContract : public std::logic_error {
 public:
  using std::logic_error::logic_error;
};

[[noreturn, gnu::cold, gnu::noinline]] inline void break_contract(const char* condition,
                                                                  const char* file, int line) {
  throw BrokenContract(std::string(file) + ":" + std::to_string(line) + " requires " + condition);
}

/// Every build compiles the condition, and only the checked one evaluates it.
#define CMCRT_REQUIRE(...)             \
  (!::cmcrt::kChecked || (__VA_ARGS__) \
       ? void()                        \
       : ::cmcrt::break_contract(#__VA_ARGS__, __FILE__, __LINE__))

}  // namespace cmcrt
