// Outcomes and plans as text and JSON. Each ends with a newline; docs/usage.md lists the keys.
#pragma once

#include <string>

#include "api/formats/format.h"
#include "api/outcome.h"

namespace cmcrt {

std::string as_text(const CurveReport& report);
std::string as_text(const PlanReport& report);
std::string as_text(const ClassGroupStructure& structure);
std::string as_json(const ClassGroupStructure& structure);
std::string as_json(const RowLabel& row, const std::string& error);
std::string as_json(const CurveReport& report);
std::string as_json(const PlanReport& report);

using TextSink = std::function<void(std::string_view)>;

/// Writes a coefficient at a time: the text, which is 2.4 times the size of the numbers, is never
/// held whole. Throws what the sink does, and Cancelled.
void write_polynomials(const PolynomialReport& report, Format format, const TextSink& sink,
                       const std::stop_token& stop);

}  // namespace cmcrt
