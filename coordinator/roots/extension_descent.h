// The descent of the tower in F_q for q = p^e, where its polynomials split though they may not
// modulo p.
#pragma once

#include <stop_token>
#include <vector>

#include "common/curve/curve.h"
#include "common/lanes/backend.h"
#include "common/work/plan.h"
#include "common/work/request.h"

namespace cmcrt {

/// The curve, with its order proved, from the row of the whole tower modulo a multiple of p.
/// Throws as Descent does.
Curve curve_over_extension(const FieldRequest& field, const Plan& plan,
                           const std::vector<Integer>& row, Backend backend,
                           const std::stop_token& stop);

}  // namespace cmcrt
