// What the files that write JSON share.
#pragma once

#include <nlohmann/json.hpp>

#include "coordinator/planner/summary.h"

namespace cmcrt {

using Json = nlohmann::ordered_json;

/// How the JSON of a curve writes its values.
struct Notation {
  Json (*number)(const Integer&);
  Json (*element)(const Curve&, const Integer& code);
  Json (*polynomial)(const std::vector<Integer>& coefficients);
};

/// Adds the keys that docs/curves.md lists.
void add_curve(Json& json, const FinishedCurve& curve, const Notation& notation);

Json phases_json(const PhaseSeconds& times);
Json plan_json(const PlanSummary& summary);

}  // namespace cmcrt
