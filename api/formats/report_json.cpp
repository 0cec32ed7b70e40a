// Numbers that can pass 2^53 are decimal strings, as many JSON readers would round them.
#include <cmath>

#include "api/formats/json.h"
#include "api/formats/report.h"

namespace cmcrt {
namespace {

Json tile_json(const Tile& tile) {
  if (tile.width == 0) return nullptr;
  return {
      {"width", tile.width}, {"height", tile.height}, {"notch", tile.notch}, {"rise", tile.rise}};
}

Json generators_json(std::span<const Generator> generators) {
  Json list = Json::array();
  for (const Generator& generator : generators)
    list.push_back({{"norm", generator.ell}, {"relative_order", generator.steps}});
  return list;
}

Json subfield_json(const PlanSummary& summary) {
  if (summary.plan.subfield_levels == 0) return nullptr;
  return {{"degree", summary.plan.subfield_degree()},
          {"levels", summary.plan.subfield_levels},
          {"pieces", summary.subfield_pieces}};
}

Json form_json(const Form& form) {
  return Json::array({std::to_string(form.a), std::to_string(form.b), std::to_string(form.c)});
}

}  // namespace

Json phases_json(const PhaseSeconds& times) {
  Json json;
  for (size_t i = 0; i < kPhaseNames.size(); ++i) json[kPhaseNames[i]] = times.seconds[i];
  return json;
}

Json plan_json(const PlanSummary& summary) {
  const Plan& plan = summary.plan;
  Json stages = Json::array();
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
          {"generators", generators_json(plan.generators)},
          {"tile", tile_json(plan.tile)},
          {"lift",
           {{"power", plan.lift.power},
            {"generators",
             generators_json(std::span(plan.lift.generators).first(plan.linked_generators()))}}},
          {"m", summary.orbit_count()},
          {"n", summary.subgroup_order},
          {"tower", plan.tower},
          {"subfield", subfield_json(summary)},
          {"stages", stages}};
}

std::string as_json(const ClassGroupStructure& structure) {
  Json orders = Json::array(), generators = Json::array(), presentation = Json::array();
  for (const auto& [form, order] : structure.generators) {
    orders.push_back(order);
    generators.push_back(form_json(form));
  }
  for (const auto& [norm, relative] : structure.presentation) {
    presentation.push_back(
        {{"norm", norm}, {"form", form_json(relative.form)}, {"relative_order", relative.order}});
  }
  const Json json{{"D", std::to_string(structure.D)},
                  {"class_number", std::to_string(structure.class_number)},
                  {"class_group", orders},
                  {"generators", generators},
                  {"presentation", presentation}};
  return json.dump(2) + "\n";
}

std::string as_json(const PlanReport& report) {
  const PlanSummary& summary = report.summary;
  const Json json{{"D", std::to_string(summary.plan.D)},
                  {"q", report.field ? Json(report.field->q.get_str()) : Json()},
                  {"trace", report.field ? Json(report.field->trace.get_str()) : Json()},
                  {"class_number", std::to_string(summary.plan.class_number)},
                  {"plan", plan_json(summary)},
                  {"predicted",
                   {{"threads", report.threads},
                    {"backend", to_string(report.backend)},
                    {"seconds", report.seconds},
                    {"cpu_seconds", report.forecast.seconds.total()},
                    {"phase_seconds", phases_json(report.forecast.seconds)},
                    {"memory_bytes", report.bytes},
                    {"thread_bytes", report.forecast.thread_bytes},
                    {"crt_bytes", report.forecast.crt_bytes}}}};
  return json.dump(2) + "\n";
}

}  // namespace cmcrt
