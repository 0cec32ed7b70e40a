// From what a user typed to a Request. The command line and the service both enter here.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "common/work/request.h"

namespace cmcrt {

/// The fields as they were typed; nullopt for those that were not.
struct RequestText {
  std::optional<std::string> D{}, q{}, trace{}, order{};
  std::optional<std::string> algorithm{}, invariant{}, subgroup_order{};
};

enum class Purpose : uint8_t { kCurve, kPlan };  ///< A plan can do without q.

struct CheckedRequest {
  Request request;
  std::vector<std::string> notes;  ///< What was assumed or derived, for the user to read.
};

/// Fills in the trace (the least t > 0) or D (the fundamental one) if it is missing. Throws
/// InputError with the cause. Takes under a second, or about as long as testing q for primality.
CheckedRequest check_request(const RequestText& text, Purpose purpose = Purpose::kCurve);

/// The fields of a request for a class polynomial or its decomposition, as they were typed.
struct PolynomialText {
  std::optional<std::string> D{}, modulus{}, invariant{}, subgroup_order{};
};

/// The invariant is j unless one is named, or "best". Throws InputError with the cause, at once.
CheckedRequest check_polynomial_request(const PolynomialText& text, Goal goal);

// The steps of those checks. Each throws InputError.

/// Negates a positive D, with a note.
int64_t read_discriminant(const std::string& text, std::vector<std::string>& notes);
/// Checks the size alone.
Integer read_field_size(const std::string& text);
/// A request with only the algorithm, the invariant and the subgroup order.
Request read_method(const RequestText& text);
void check_invariant(const Request& request);

}  // namespace cmcrt
