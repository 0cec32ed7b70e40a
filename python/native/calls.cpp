#include "python/native/calls.h"

#include <sstream>

#include "analysis/input/polynomial_file.h"
#include "api/check_request.h"
#include "api/driver.h"
#include "api/formats/report.h"
#include "api/formats/rows.h"
#include "api/formats/verdicts.h"
#include "api/local_run.h"
#include "cmcrt/cmcrt.h"
#include "common/text/number.h"

namespace cmcrt {
namespace {

Json number(const Integer& x) { return (x < 0 ? "-0x" : "0x") + Integer(abs(x)).get_str(16); }

Json numbers(std::span<const Integer> list) {
  Json json = Json::array();
  for (const Integer& x : list) json.push_back(number(x));
  return json;
}

/// From hexadecimal without 0x, one to a line.
std::vector<Integer> read_numbers(const std::string& lines) {
  std::vector<Integer> list;
  std::istringstream stream(lines);
  for (std::string line; std::getline(stream, line);) list.emplace_back(line, 16);
  return list;
}

/// Elements stay codes.
constexpr Notation kForPython{
    number, [](const Curve& /*curve*/, const Integer& code) { return number(code); },
    [](const std::vector<Integer>& f) { return numbers(f); }};

Json whole_outcome(const Outcome& outcome) {
  if (const auto* const report = std::get_if<CurveReport>(&outcome)) {
    Json list;
    for (const FinishedCurve& curve : report->curves)
      add_curve(list.emplace_back(), curve, kForPython);
    return list;
  }
  if (const auto* const H = std::get_if<PolynomialReport>(&outcome))
    return {{"invariant", to_string(H->invariant)},
            {"m", H->m},
            {"coefficients", numbers(H->coefficients)}};
  if (const auto* const search = std::get_if<SearchReport>(&outcome)) return coverage_text(*search);
  return Json::parse(as_json(std::get<ClassGroupStructure>(outcome)));
}

Json verified(Keywords& keywords, const RunOptions& options) {
  std::optional<InputFile> file;
  if (const Value hexadecimal = keywords.take("file")) {
    std::string bytes;
    for (size_t i = 0; i + 1 < hexadecimal->size(); i += 2)
      bytes += static_cast<char>(std::stoi(hexadecimal->substr(i, 2), nullptr, 16));
    file = read_entries(bytes);
    for (const std::string& warning : file->ignored) tell(options.on_warning, warning);
  }
  std::vector<Cell> given;
  for (const std::string key : {"q", "a", "b", "j", "order", "trace", "D", "field_polynomial",
                                "field_only", "elements_are_codes"}) {
    if (const Value text = keywords.take(key))
      given.push_back({key, text->empty() ? "true" : *text, key == "D" ? "discriminant" : key});
  }
  return Json::parse(as_json(verify_curves(std::move(file), given, options)));
}

Json identified(Keywords& keywords, const RunOptions& options) {
  RationalPolynomial f;
  const Value text = keywords.take("text");
  if (text) f = parse_polynomial_file(*text);
  const std::vector<Integer> fractions = read_numbers(keywords.take("fractions").value_or(""));
  for (size_t i = 0; i + 1 < fractions.size(); i += 2)
    f.emplace_back(fractions[i], fractions[i + 1]);
  const uint64_t algorithm =
      parse_count("algorithm", keywords.take("algorithm").value_or("2"), 1, 2);
  auto [D, reason] = identify(std::move(f), algorithm, options);
  if (const auto invariant = other_invariant(text.value_or("")); invariant && !D)
    reason = not_of_j(*invariant);
  return {{"D", D ? Json(*D) : Json()}, {"reason", reason}};
}

}  // namespace

void read_machine(Keywords& keywords, RunOptions& options) {
  if (const Value threads = keywords.take("threads"))
    options.threads = parse_count("threads", *threads, 1, kMaxThreads);
  if (const Value backend = keywords.take("backend")) options.backend = parse_backend(*backend);
}

Json answer_call(const std::string& function, Keywords keywords, RunOptions options) {
  if (function == "verify" || function == "identify") {
    read_machine(keywords, options);
    return function == "verify" ? verified(keywords, options) : identified(keywords, options);
  }
  const auto kind =
      static_cast<RequestKind>(std::ranges::find(kKindNames, function) - kKindNames.begin());
  const Request request = check_request(
      kind, collect_texts(kind, std::bind_front(&Keywords::take, &keywords)), options.on_note);
  if (kind == RequestKind::kSearch) tell(options.on_progress, {.stage = "searching"});
  if (kind != RequestKind::kPlan) return whole_outcome(run_anywhere(request, keywords, options));
  read_machine(keywords, options);
  keywords.refuse_rest("does not go with plan");
  return Json::parse(as_json(plan_request(request, options)));
}

}  // namespace cmcrt
