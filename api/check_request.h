// From what a user asked to a Request: every check that is quick, and no search. The command line,
// request files, the library and the service all enter here.
#pragma once

#include "api/spec_fields.h"

namespace cmcrt {

enum class Purpose : uint8_t { kCurve, kPlan };  ///< A plan can do without q.

// Each throws InputError with the cause, in under a second or a few primality tests of q.

/// Fills in what is missing of a trace (the least t > 0) or D (the fundamental one).
Request check_request(const CurveSpec& spec, Purpose purpose = Purpose::kCurve,
                      const NoteTaker& note = {});

/// The invariant is j unless one is named, or "best".
Request check_request(const PolynomialSpec& spec, Goal goal, const NoteTaker& note = {});

Request check_request(const SearchSpec& spec, const NoteTaker& note = {});

Request check_class_group(const Value& D, const NoteTaker& note = {});

// The steps that must wait for the end of a search.

/// Whether the twist has the subgroup and the b that were asked for. Only for j = 0 does b tell.
bool suits_style(const CurveStyle& style, int64_t D, const FieldRequest& field);
void check_invariant(const Method& method, int64_t D);
/// Refuses a style that the orders alone show to be impossible.
void check_style(const CurveStyle& style, int64_t D, std::span<const FieldRequest> fields);

}  // namespace cmcrt
