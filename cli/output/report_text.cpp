#include <fmt/core.h>

#include <cmath>

#include "cli/output/report.h"
#include "cli/output/units.h"

namespace cmcrt {
namespace {

std::string row(std::string_view label, std::string_view value) {
  return fmt::format("{:<14}{}\n", label, value);
}

template <class Number>
std::string product_text(const std::vector<Number>& factors) {
  std::string text;
  for (const Number factor : factors) text += (text.empty() ? "" : " x ") + std::to_string(factor);
  return text.empty() ? "1" : text;
}

std::string generators_text(const std::vector<Generator>& generators) {
  std::string text;
  for (const Generator& generator : generators) {
    text += fmt::format("{}norm {} (relative order {})", text.empty() ? "" : ", ", generator.ell,
                        generator.steps);
  }
  return text.empty() ? "none" : text;
}

std::string tile_text(const Tile& tile) {
  if (tile.width == 0) return "none";
  return fmt::format("{} x {}, less a corner of {} x {}", tile.width, tile.height, tile.notch,
                     tile.rise);
}

std::string stage_text(const StageSummary& stage) {
  return fmt::format("height bound {:.0f} bits; {} primes from 2^{:.1f} to 2^{:.1f}",
                     std::ceil(stage.height_bits), stage.primes, std::log2(stage.least_prime),
                     std::log2(stage.greatest_prime));
}

std::string choice_rows(const PlanSummary& summary) {
  const Plan& plan = summary.plan;
  std::string text = row("class number", std::to_string(plan.class_number));
  text += row("class group", product_text(summary.class_group));
  text += row("algorithm", std::to_string(summary.algorithm));
  text +=
      row("invariant", fmt::format("{}, of degree {}", to_string(plan.invariant), plan.degree()));
  text += row("generators", generators_text(plan.generators));
  text += row("tile", tile_text(plan.tile));
  text += row("subgroup", fmt::format("n = {}, with m = {} orbits", summary.subgroup_order,
                                      summary.orbit_count()));
  text += row("tower", product_text(plan.tower));
  for (size_t i = 0; i < summary.stages.size(); ++i) {
    text += row(fmt::format("stage {}", i + 1), stage_text(summary.stages[i]));
  }
  return text;
}

std::string phase_rows(const PhaseSeconds& times) {
  std::string text = row("CPU time", format_duration(times.total()));
  for (size_t i = 0; i < kPhaseNames.size(); ++i) {
    text += row(fmt::format("  {}", kPhaseNames[i]), format_duration(times.seconds[i]));
  }
  return text;
}

}  // namespace

std::string as_text(const CurveReport& report) {
  const Curve& curve = report.curve;
  std::string text = row("curve", "y^2 = x^3 + a*x + b over F_q");
  text += row("D", std::to_string(report.summary.plan.D));
  text += row("class number", std::to_string(report.summary.plan.class_number));
  text += row("q", curve.q.get_str());
  text += row("j", curve.j.get_str());
  text += row("a", curve.a.get_str());
  text += row("b", curve.b.get_str());
  text += row("order", curve.order().get_str());
  text += row("trace", curve.trace.get_str());
  text += row("twist order", curve.twist_order().get_str());
  if (report.timings) {
    text += phase_rows(report.timings->seconds);
    text += row("CRT sums", format_bytes(report.timings->crt_bytes));
  }
  return text;
}

std::string as_text(const PlanReport& report) {
  const auto& [request, summary, prediction] = report;
  std::string text = row("D", std::to_string(request.D));
  text += row("q", request.q == 0 ? "not given; planned for 256 bits"
                                  : fmt::format("{} bits", bit_length(request.q)));
  text += choice_rows(summary);
  text += fmt::format("\nPredicted for {} thread{} with the {} back end:\n", prediction.threads,
                      prediction.threads == 1 ? "" : "s", to_string(prediction.backend));
  text += row("time", format_duration(prediction.seconds));
  text += phase_rows(prediction.forecast.seconds);
  text += row("memory", format_bytes(prediction.bytes));
  text += row("  each thread", format_bytes(prediction.forecast.thread_bytes));
  text += row("  CRT sums", format_bytes(prediction.forecast.crt_bytes));
  return text;
}

}  // namespace cmcrt
