// What `endomorphisms` shares with `isogenous`: the number field, and answers from reductions.
#pragma once

#include <cstdint>
#include <stop_token>

#include "analysis/fields/field_curve.h"
#include "cli/command.h"
#include "cli/output/answer.h"

namespace cmcrt {

/// --field and --limit. Each reader throws InputError.
Options reduction_options();
NumberField read_field(const Arguments& arguments);
uint64_t read_limit(const Arguments& arguments);

/// Says whether the CM by the field of discriminant D_K is defined over K.
void add_field_of_definition(Answer& answer, const NumberField& K, int64_t D_K);

/// Achter's test. Throws Cancelled.
Answer cm_by_reductions(const NumberField& K, const FieldCurve& E, uint64_t limit,
                        const std::stop_token& stop);

}  // namespace cmcrt
