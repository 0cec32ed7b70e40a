// Numbers that can pass 2^53 are decimal strings, as many JSON readers would round them.
#include <cmath>
#include <nlohmann/json.hpp>

#include "cli/output/answer.h"
#include "cli/output/report.h"
#include "common/error.h"
#include "common/input/message_text.h"

namespace cmcrt {
namespace {

using Json = nlohmann::ordered_json;

Json phases_json(const PhaseSeconds& times) {
  Json json;
  for (size_t i = 0; i < kPhaseNames.size(); ++i) json[kPhaseNames[i]] = times.seconds[i];
  return json;
}

Json tile_json(const Tile& tile) {
  if (tile.width == 0) return nullptr;
  return {
      {"width", tile.width}, {"height", tile.height}, {"notch", tile.notch}, {"rise", tile.rise}};
}

Json plan_json(const PlanSummary& summary) {
  const Plan& plan = summary.plan;
  Json generators = Json::array(), stages = Json::array();
  for (const Generator& generator : plan.generators) {
    generators.push_back({{"norm", generator.ell}, {"relative_order", generator.steps}});
  }
  for (const StageSummary& stage : summary.stages) {
    stages.push_back({{"height_bits", std::lround(std::ceil(stage.height_bits))},
                      {"primes", stage.primes},
                      {"least_prime", std::to_string(stage.least_prime)},
                      {"greatest_prime", std::to_string(stage.greatest_prime)}});
  }
  return {{"algorithm", summary.algorithm},
          {"invariant", to_string(plan.invariant)},
          {"class_group", summary.class_group},
          {"degree", plan.degree()},
          {"generators", generators},
          {"tile", tile_json(plan.tile)},
          {"m", summary.orbit_count()},
          {"n", summary.subgroup_order},
          {"tower", plan.tower},
          {"stages", stages}};
}

}  // namespace

std::string as_json(const CurveReport& report) {
  const Curve& curve = report.curve;
  Json json{{"D", std::to_string(report.summary.plan.D)},
            {"q", curve.q.get_str()},
            {"j", curve.j.get_str()},
            {"a", curve.a.get_str()},
            {"b", curve.b.get_str()},
            {"order", curve.order().get_str()},
            {"trace", curve.trace.get_str()},
            {"twist_order", curve.twist_order().get_str()},
            {"class_number", std::to_string(report.summary.plan.class_number)},
            {"plan", plan_json(report.summary)}};
  if (report.timings) {
    json["timings"] = {{"phase_seconds", phases_json(report.timings->seconds)},
                       {"crt_bytes", report.timings->crt_bytes}};
  }
  return json.dump(2) + "\n";
}

std::string as_json(const PlanReport& report) {
  const auto& [request, summary, prediction] = report;
  const bool has_q = request.q != 0;
  const Json json{{"D", std::to_string(request.D)},
                  {"q", has_q ? Json(request.q.get_str()) : Json()},
                  {"trace", has_q ? Json(request.trace.get_str()) : Json()},
                  {"class_number", std::to_string(summary.plan.class_number)},
                  {"plan", plan_json(summary)},
                  {"predicted",
                   {{"threads", prediction.threads},
                    {"backend", to_string(prediction.backend)},
                    {"seconds", prediction.seconds},
                    {"cpu_seconds", prediction.forecast.seconds.total()},
                    {"phase_seconds", phases_json(prediction.forecast.seconds)},
                    {"memory_bytes", prediction.bytes},
                    {"thread_bytes", prediction.forecast.thread_bytes},
                    {"crt_bytes", prediction.forecast.crt_bytes}}}};
  return json.dump(2) + "\n";
}

std::string as_json(const Answer& answer) {
  Json json;
  for (const auto& [key, value] : answer.fields) {
    json[key] = std::visit([](const auto& held) { return Json(held); }, value);
  }
  return json.dump(2) + "\n";
}

std::map<std::string, std::string> json_members(const std::string& text) {
  Json json;
  try {
    json =
        Json::parse(text, [](int depth, Json::parse_event_t, const Json&) { return depth <= 1; });
  } catch (const Json::exception& error) {
    throw InputError("the file is not JSON: " + printable(error.what(), 200));
  }
  if (!json.is_object()) throw InputError("the file must hold one JSON object");
  std::map<std::string, std::string> members;
  for (auto member = json.begin(); member != json.end(); ++member) {
    if (member->is_number_float()) {
      throw InputError("put the number " + excerpt(member.key()) + " in quotes, or JSON rounds it");
    }
    members[member.key()] = member->is_string()      ? member->get<std::string>()
                            : member->is_primitive() ? member->dump()
                                                     : "";
  }
  return members;
}

}  // namespace cmcrt
