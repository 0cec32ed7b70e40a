// From what a user asked to a Request: every check that is quick, and no search. The command line,
// request files, the library and the service all enter here.
#pragma once

#include "api/option_table.h"

namespace cmcrt {

/// Is told what was assumed or derived, for the user to read. It may be empty.
using NoteTaker = std::function<void(const std::string&)>;

// Each throws InputError with the cause, in under a second or a few primality tests of q.

/// For a curve it fills in what is missing of a trace (the least t > 0) or D (the fundamental one).
Request check_request(RequestKind kind, const OptionTexts& texts, const NoteTaker& note = {});

/// The part of that for a search.
SearchRequest check_search(const RequestOptions& asked);

/// The part for one field. `stated` is the order or the trace, if there is either. Requires that or
/// D, and sets D.
FieldRequest check_trace(const Integer& q, const std::optional<Integer>& stated, bool is_order,
                         std::optional<int64_t>& D, const NoteTaker& note);

// The steps that must wait for the end of a search.

/// Whether the twist has the subgroup and the b that were asked for. Only for j = 0 does b tell.
bool suits_style(const CurveStyle& style, int64_t D, const FieldRequest& field);
void check_invariant(const Method& method, int64_t D);
/// Refuses a style that the orders alone show to be impossible.
void check_style(const CurveStyle& style, int64_t D, std::span<const FieldRequest> fields);

}  // namespace cmcrt
