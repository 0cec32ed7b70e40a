// Tells a curve from its quadratic twist, and both from a curve with another trace.
#pragma once

#include <stop_token>

#include "common/curve/curve.h"

namespace cmcrt {

/// 1 if the curve has the trace it claims, -1 if its quadratic twist has, and 0 if neither has.
///
/// For a small q the points are counted. Otherwise the sign is proved by a point that just one of
/// the two orders kills, and a third trace is ruled out by points of the curve and of its twist.
/// Requires a non-singular curve over a prime q > 3, and 0 < trace^2 < 4q. Throws Cancelled.
int trace_sign(const Curve& curve, const std::stop_token& stop = {});

}  // namespace cmcrt
