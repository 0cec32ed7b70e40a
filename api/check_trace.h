// Checks one field of a request against its D, and fills in D or the trace.
#pragma once

#include "api/spec_fields.h"

namespace cmcrt {

// Both throw InputError.

/// Checks the size alone.
Integer read_field_size(const std::string& text);

/// `stated` is the order or the trace, if there is either. Requires that or D, and sets D.
FieldRequest check_trace(const Integer& q, const Value& stated, bool is_order,
                         std::optional<int64_t>& D, const NoteTaker& note);

}  // namespace cmcrt
