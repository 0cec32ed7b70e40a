// What `endomorphisms` shares with `isogenous`: the number field, and answers from reductions.
#pragma once

#include <cstdint>
#include <stop_token>

#include "analysis/fields/field_curve.h"
#include "cli/command.h"
#include "cli/output/answer.h"
#include "cmcrt/results.h"

namespace cmcrt {

/// --field and --limit. Each reader throws InputError.
Options reduction_options();
NumberField read_field(const Arguments& arguments);
uint64_t read_limit(const Arguments& arguments);

/// Says whether the CM by the field of discriminant D_K is defined over K.
void add_field_of_definition(Answer& answer, const NumberField& K, int64_t D_K);

/// Seeks Achter's witness that there is no CM. Without one, `identify_j` decides. Throws Cancelled.
Answer cm_by_reductions(const NumberField& K, const FieldCurve& E, uint64_t limit,
                        const std::function<Identification()>& identify_j,
                        const std::stop_token& stop);

}  // namespace cmcrt
