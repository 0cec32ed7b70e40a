// The search by size when the trace is given, so that only v is free in 4q = t^2 - v^2 D.
#pragma once

#include "common/arith/word.h"
#include "search/search.h"

namespace cmcrt {
/// Nearly uniform in [0, bound). Frozen, as it is part of what a seed means.
Integer random_below(SeededRandom& random, const Integer& bound);

// These are why_no_field and search_field for a search with a trace.

std::optional<Message> why_no_field_has_trace(int64_t D, const FieldSearch& search);

/// Tries each v in turn from one that the seed draws, and goes on from the least.
FieldRequest search_field_with_trace(int64_t D, const FieldSearch& search, uint64_t limit,
                                     const FieldTest& suits, const std::stop_token& stop);

}  // namespace cmcrt
