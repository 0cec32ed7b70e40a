// Takes a curve to the model that was asked for, and finds out what it can of its group.
#pragma once

#include <span>
#include <stop_token>

#include "curves/equation.h"
#include "curves/style.h"

namespace cmcrt {

/// For a curve with CM by D. Its order is tested again after the last change of its equation.
/// Throws Cancelled, and InputError if no curve within reach has the style.
FinishedCurve finish_curve(const Curve& curve, int64_t D, uint64_t class_number,
                           const CurveStyle& style, const std::stop_token& stop = {});

/// The curves of those roots of H_D, in their order, that take the style without a move: the first
/// for Root::kLeast, or all. Throws Cancelled, and InputError if none does.
std::vector<FinishedCurve> finish_roots(const FieldRequest& field, std::span<const Integer> roots,
                                        int64_t D, const CurveStyle& style,
                                        const std::stop_token& stop = {});

}  // namespace cmcrt
