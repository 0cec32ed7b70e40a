// The rows and the forecast of a search. Each text ends with a newline.
#pragma once

#include <string>

#include "api/outcome.h"

namespace cmcrt {
/// The header of CSV, which is for rows with the same columns as this one.
std::string csv_header(const SearchRow& row);
std::string as_csv(const SearchRow& row);
std::string as_json(const SearchRow& row);

/// How many rows there were, and what they cover; without a newline.
std::string coverage_text(const SearchReport& report);

std::string as_text(const SearchForecast& forecast);
std::string as_json(const SearchForecast& forecast);

}  // namespace cmcrt
