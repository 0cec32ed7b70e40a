// From what a user typed to a Query for curves: every check that is quick, and no search.
#pragma once

#include <string>
#include <vector>

#include "common/input/query_text.h"

namespace cmcrt {

struct CheckedQuery {
  Query query;
  std::vector<std::string> notes;  ///< What was assumed or derived, for the user to read.
};

/// Throws InputError with the cause. Takes under a second, or as long as a few primality tests of
/// q.
CheckedQuery check_query(const QueryText& text, Purpose purpose = Purpose::kCurve);

/// Throws InputError.
CheckedQuery check_class_group_query(const std::optional<std::string>& D);

/// Throws InputError if the orders alone show that the curves cannot have the style. Requires a
/// query without a search.
void check_style(const Query& query);

}  // namespace cmcrt
