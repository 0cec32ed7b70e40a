// Checks one field of a request against its D, and fills in D or the trace.
#pragma once

#include "api/check_request.h"

namespace cmcrt {

/// `stated` is the order or the trace, if there is either. Requires that or D, and sets D.
/// Throws InputError.
FieldRequest check_trace(const Integer& q, const std::optional<Integer>& stated, bool is_order,
                         std::optional<int64_t>& D, const NoteTaker& note);

}  // namespace cmcrt
