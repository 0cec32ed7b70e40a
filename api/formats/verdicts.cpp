#include "api/formats/verdicts.h"

#include <fmt/format.h>

#include "api/formats/json.h"
#include "api/joined.h"

namespace cmcrt {
namespace {

constexpr std::array<std::pair<const char*, Finding Verification::*>, 4> kCoreFindings{
    {{"prime", &Verification::prime},
     {"order", &Verification::order},
     {"cm_field", &Verification::cm_field},
     {"ring", &Verification::ring}}};

const char* name_of(Standing standing) { return kStandingNames.at(static_cast<size_t>(standing)); }

std::string words_of(Verdict verdict) {
  return verdict == Verdict::kPassedOver ? "passed over"
                                         : kVerdictNames.at(static_cast<size_t>(verdict));
}

/// A false entry that is no curve at all has no true order either.
Finding core_finding(const CurveVerdict& curve, Finding Verification::*member) {
  if (curve.examination) return curve.examination->core.*member;
  return {curve.verdict == Verdict::kFalse && member == &Verification::order ? Standing::kFalse
                                                                             : Standing::kUndecided,
          curve.cause};
}

/// Each core finding is the worst of the curves; what was found is that of the first.
Json findings_json(std::span<const CurveVerdict> curves) {
  Json json{{"accepted", is_accepted(curves)}};
  for (const auto& [key, member] : kCoreFindings) {
    std::optional<Finding> worst;
    for (const CurveVerdict& curve : curves) {
      Finding own = core_finding(curve, member);
      if (!worst || own.standing > worst->standing) worst = std::move(own);
    }
    json[key] = name_of(worst.value().standing);
    json[std::string(key) + "_detail"] = worst.value().detail;
  }
  const std::optional<Examination>& first = curves.front().examination;
  if (!first) return json;
  const auto& [D_K, conductor] = std::tie(first->core.D_K, first->core.conductor);
  if (first->core.supersingular) json["supersingular"] = true;
  if (D_K) json["field_discriminant"] = D_K->get_str();
  if (D_K && conductor) {
    json["conductor"] = conductor->get_str();
    json["D"] = Integer(*D_K * *conductor * *conductor).get_str();
  }
  return json;
}

Json curve_json(const CurveVerdict& curve) {
  Json json = findings_json({&curve, 1});
  if (curve.line != 0) json["line"] = curve.line;
  if (!curve.name.empty()) json["name"] = curve.name;
  json["verdict"] = kVerdictNames.at(static_cast<size_t>(curve.verdict));
  json["claims"] = Json::array();
  json["unchecked"] = curve.unchecked;
  json["notes"] = curve.notes;
  if (!curve.examination) {
    json["cause"] = curve.cause;
    return json;
  }
  for (const auto& [heading, finding] : curve.examination->further)
    json["claims"].push_back(
        {{"claim", heading}, {"standing", name_of(finding.standing)}, {"detail", finding.detail}});
  return json;
}

}  // namespace

bool is_accepted(std::span<const CurveVerdict> verdicts) {
  return count_of(verdicts, Verdict::kFalse) + count_of(verdicts, Verdict::kUnreadable) == 0 &&
         count_of(verdicts, Verdict::kPassedOver) < verdicts.size();
}

std::string place_of(const CurveVerdict& curve) {
  return "line " + std::to_string(curve.line) + (curve.name.empty() ? "" : " (" + curve.name + ")");
}

std::string as_text(const CurveVerdict& curve, bool among_others) {
  const std::string heading = place_of(curve) + ": " + words_of(curve.verdict);
  if (!curve.examination) return heading + ": " + curve.cause + (among_others ? "\n\n" : "\n");
  const Verification& core = curve.examination->core;
  std::vector<Stated<Finding>> lines{{curve.is_extension ? "p is prime" : "q is prime", core.prime},
                                     {"order", core.order},
                                     {"CM field", core.cm_field},
                                     {"ring", core.ring}};
  lines.insert(lines.end(), curve.examination->further.begin(), curve.examination->further.end());
  size_t width = 10;
  for (const Stated<Finding>& line : lines) width = std::max(width, line.heading.size());
  std::string text = among_others ? heading + "\n" : "";
  for (const auto& [label, finding] : lines)
    text += fmt::format("{:<{}}{:<11}{}\n", label, width + 2, name_of(finding.standing),
                        finding.detail);
  for (const std::string& note : curve.notes)
    text += fmt::format("{:<{}}{}\n", "note", width + 2, note);
  const std::string unchecked = joined(curve.unchecked, ", ");
  if (!unchecked.empty()) text += fmt::format("{:<{}}{}\n", "unchecked", width + 2, unchecked);
  return text + (among_others ? "\n" : "");
}

std::string summary_text(std::span<const CurveVerdict> verdicts) {
  std::string counts;
  for (size_t i = 0; i < kVerdictNames.size(); ++i) {
    const auto verdict = static_cast<Verdict>(i);
    if (const size_t count = count_of(verdicts, verdict); count > 0)
      counts += fmt::format("{}{} {}", counts.empty() ? "" : ", ", count, words_of(verdict));
  }
  const auto partly = std::ranges::count_if(
      verdicts, [](const CurveVerdict& curve) { return !curve.unchecked.empty(); });
  return fmt::format("{} curves: {}{}\n", verdicts.size(), counts,
                     partly > 0 ? fmt::format("; {} with unchecked keys", partly) : "");
}

std::string as_json(std::span<const CurveVerdict> verdicts) {
  Json json = verdicts.size() == 1 ? curve_json(verdicts.front()) : findings_json(verdicts);
  if (verdicts.size() > 1) {
    for (size_t i = 0; i < kVerdictNames.size(); ++i)
      json["counts"][kVerdictNames[i]] = count_of(verdicts, static_cast<Verdict>(i));
    for (const CurveVerdict& curve : verdicts) json["curves"].push_back(curve_json(curve));
  }
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

}  // namespace cmcrt
