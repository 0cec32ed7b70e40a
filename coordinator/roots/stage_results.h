// What the decomposition of a stage gives, in every field of a job. The decomposition is known
// modulo the product of their characteristics, so several fields cost one enumeration.
#pragma once

#include <functional>

#include "common/work/plan.h"
#include "coordinator/roots/descent.h"
#include "curves/equation.h"

namespace cmcrt {

/// The numbers that are modulo(q) in each prime field, from 0 up to the product of the q.
std::vector<Integer> in_every_field(
    std::span<const FieldRequest> fields,
    const std::function<std::vector<Integer>(const Integer&)>& modulo);

// Each throws as Descent does.

/// After stage 1: weights that pick out one G-orbit in each field at once. Requires prime fields.
std::vector<Integer> orbit_weights(std::span<const FieldRequest> fields, const Plan& plan,
                                   const std::vector<Integer>& decomposition, Processors processors,
                                   const std::stop_token& stop);

/// After stage 2: the curve of each field, with its order tested.
std::vector<Curve> curves_from_decomposition(std::span<const FieldRequest> fields, const Plan& plan,
                                             const std::vector<Integer>& decomposition,
                                             Processors processors, const std::stop_token& stop);

/// From the decomposition of the whole tower: the h roots of H_D in each prime field, increasing.
std::vector<Integer> roots_from_decomposition(std::span<const FieldRequest> fields,
                                              const Plan& plan,
                                              const std::vector<Integer>& decomposition,
                                              Processors processors, const std::stop_token& stop);

}  // namespace cmcrt
