// The trace of Weber's class invariant. Modulo a CRT prime the invariant is known only up to
// sign; the trace tells every worker which sign the others chose.
#pragma once

#include <stop_token>

#include "common/arith/integer.h"
#include "common/classgroup/class_group.h"

namespace cmcrt {

/// k mod 48, where the conjugate at a reduced form is exp(2 pi i k / 48) times the function's
/// value.
int64_t weber_twist(const Form& form, int64_t D);

/// The sum of the roots of the class polynomial of f. Requires D = 1 mod 8 and prime to 3. Throws
/// Cancelled.
Integer weber_trace(const ClassGroup& group, const std::stop_token& stop = {});

}  // namespace cmcrt
