// What the row of a stage gives, in every field of a request. The row is known modulo the product
// of their characteristics, so several fields cost one enumeration.
#pragma once

#include <stop_token>
#include <vector>

#include "common/curve/curve.h"
#include "common/lanes/backend.h"
#include "common/work/plan.h"
#include "common/work/request.h"

namespace cmcrt {

// Both throw as Descent does.

/// After stage 1: weights that pick out one G-orbit in each field at once. Requires prime fields.
std::vector<Integer> stage_weights(const Request& request, const Plan& plan,
                                   const std::vector<Integer>& row, Backend backend,
                                   const std::stop_token& stop);

/// After stage 2: the curve of each field, with its order proved.
std::vector<Curve> curves_from_row(const Request& request, const Plan& plan,
                                   const std::vector<Integer>& row, Backend backend,
                                   const std::stop_token& stop);

}  // namespace cmcrt
