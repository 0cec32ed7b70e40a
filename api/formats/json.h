// What the files that write JSON share.
#pragma once

#include <nlohmann/json.hpp>

#include "coordinator/planner/summary.h"

namespace cmcrt {

using Json = nlohmann::ordered_json;

Json phases_json(const PhaseSeconds& times);
Json plan_json(const PlanSummary& summary);

}  // namespace cmcrt
