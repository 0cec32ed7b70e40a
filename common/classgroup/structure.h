// The class group as a number theorist wants it written down.
#pragma once

#include <cstdint>
#include <stop_token>

#include "common/classgroup/form.h"

namespace cmcrt {

/// Requires a discriminant with -10^17 <= D < 0. Throws Cancelled.
ClassGroupStructure describe_class_group(int64_t D, const std::stop_token& stop = {});

}  // namespace cmcrt
