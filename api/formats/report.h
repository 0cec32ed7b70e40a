// Outcomes and plans as text and JSON. Each ends with a newline; docs/usage.md lists the keys.
#pragma once

#include <string>

#include "api/outcome.h"

namespace cmcrt {

std::string as_text(const CurveReport& report);
std::string as_text(const PlanReport& report);
std::string as_text(const ClassGroupStructure& structure);
std::string as_json(const ClassGroupStructure& structure);
std::string as_json(const RowLabel& row, const std::string& error);
std::string as_json(const CurveReport& report);
std::string as_json(const PlanReport& report);

}  // namespace cmcrt
