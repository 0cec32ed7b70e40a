#include "api/formats/rows.h"

#include <fmt/format.h>

#include "api/formats/json.h"
#include "api/formats/units.h"
#include "api/joined.h"

namespace cmcrt {
namespace {

using Column = std::pair<const char*, Integer>;

std::vector<Column> columns_of(const SearchRow& row) {
  std::vector<Column> columns{{"D", row.D},
                              {"q", row.q},
                              {"trace", row.trace},
                              {"order", row.order()},
                              {"subgroup", row.subgroup},
                              {"cofactor", row.cofactor()}};
  if (row.x) columns.emplace_back("x", *row.x);
  if (row.embedding_degree != 0) columns.emplace_back("embedding_degree", row.embedding_degree);
  return columns;
}

}  // namespace

std::string csv_header(const SearchRow& row) {
  return joined(columns_of(row), ",", &Column::first) + "\n";
}

std::string as_csv(const SearchRow& row) {
  return joined(columns_of(row), ",", [](const Column& each) { return each.second.get_str(); }) +
         "\n";
}

std::string as_json(const SearchRow& row) {
  Json json;
  for (const auto& [name, value] : columns_of(row)) json[name] = value.get_str();
  if (row.embedding_degree != 0) json["embedding_degree"] = row.embedding_degree;
  return json.dump() + "\n";
}

std::string coverage_text(const SearchReport& report) {
  const size_t count = report.rows.size();
  std::string rows = count == 0 ? "no row" : count == 1 ? "1 row" : std::to_string(count) + " rows";
  if (report.request.scan.family->is_scanned())
    return fmt::format("{}; every fundamental D with {} <= |D| <= {} was tried", rows,
                       report.request.range.first, report.complete_to);
  if (count == report.request.count || report.request.x) return rows;
  return report.request.scan.family->construction == Construction::kCocksPinch
             ? rows + "; every further order is above --max-order"
             : fmt::format("{}; every x that gives q {} bits was tried", rows,
                           report.request.scan.max_bits);
}

std::string as_text(const SearchForecast& forecast) {
  std::string text;
  if (forecast.shards != 0)
    text = fmt::format("range         {} <= |D| <= {}\nshards        {}\n\n", forecast.range.first,
                       forecast.range.last, forecast.shards);
  return text + fmt::format(
                    "From a sample on this machine, for {} thread{} with the {} back end:\ntime    "
                    "      {}\nCPU time      {}\nmemory        {}\n",
                    forecast.threads, forecast.threads == 1 ? "" : "s", to_string(forecast.backend),
                    format_duration(forecast.seconds), format_duration(forecast.cpu_seconds),
                    format_bytes(forecast.bytes));
}

std::string as_json(const SearchForecast& forecast) {
  const Json json{{"min_D", std::to_string(forecast.range.first)},
                  {"max_D", std::to_string(forecast.range.last)},
                  {"shards", forecast.shards},
                  {"predicted",
                   {{"threads", forecast.threads},
                    {"backend", to_string(forecast.backend)},
                    {"seconds", forecast.seconds},
                    {"cpu_seconds", forecast.cpu_seconds},
                    {"memory_bytes", forecast.bytes}}}};
  return json.dump(2) + "\n";
}

}  // namespace cmcrt
