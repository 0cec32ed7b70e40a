// The value types to and from their messages. Reading checks what the types cannot hold and throws
// InputError; common/work validates the rest.
#pragma once

#include <string>
#include <string_view>

#include "cmcrt/v1/plan.pb.h"
#include "common/work/plan.h"
#include "common/work/task.h"

namespace cmcrt {

/// A plain decimal integer of at most 100,000 digits. `field` names it in errors.
Integer from_decimal(const std::string& text, std::string_view field);

/// A non-negative integer, big-endian.
std::string to_bytes(const Integer& x);
Integer from_bytes(const std::string& bytes);

v1::Plan to_proto(const Plan& plan);
Plan from_proto(const v1::Plan& message);
/// The same, from a serialised message.
Plan parse_plan(const std::string& bytes);

v1::Scan to_proto(const Scan& scan);
Scan from_proto(const v1::Scan& message);

v1::Interval to_proto(const Interval& interval);
inline Interval from_proto(const v1::Interval& message) {
  return {message.first(), message.last()};
}

v1::PhaseSeconds to_proto(const PhaseSeconds& times);
PhaseSeconds from_proto(const v1::PhaseSeconds& message);

}  // namespace cmcrt
