#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "api/formats/curve_formats.h"
#include "api/formats/report.h"
#include "api/formats/units.h"
#include "common/arith/prime_power.h"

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

std::string generators_text(std::span<const Generator> generators) {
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

std::string lift_text(const Plan& plan) {
  if (plan.lift.power == 1) return "none";
  return fmt::format(
      "to p^{}, by {}", plan.lift.power,
      generators_text(std::span(plan.lift.generators).first(plan.linked_generators())));
}

std::string subfield_text(const PlanSummary& summary) {
  const Plan& plan = summary.plan;
  if (plan.subfield_levels == 0) return "none";
  return fmt::format(
      "degree {}, from pieces of degree {}, for the tower's first {}", plan.subfield_degree(),
      fmt::join(summary.subfield_pieces, ", "),
      plan.subfield_levels == 1 ? "level" : fmt::format("{} levels", plan.subfield_levels));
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
  text += row("lift", lift_text(plan));
  text += row("subgroup", fmt::format("n = {}, with m = {} orbits", summary.subgroup_order,
                                      summary.orbit_count()));
  text += row("tower", product_text(plan.tower));
  text += row("subfield", subfield_text(summary));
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

std::string factors_text(const Factors& factors) {
  std::string text;
  for (const auto& [prime, exponent] : factors.primes) {
    text += (text.empty() ? "" : " * ") + prime.get_str() +
            (exponent > 1 ? "^" + std::to_string(exponent) : "");
  }
  if (factors.rest == 1) return text;
  return text + (text.empty() ? "" : " * ") + factors.rest.get_str() + " (composite)";
}

std::string point_text(const Curve& curve, const CodePair& point) {
  return "(" + element_text(curve, point[0]) + ", " + element_text(curve, point[1]) + ")";
}

std::string embedding_text(const GroupFacts& facts) {
  const uint64_t k = facts.embedding_degree, bound = facts.embedding_bound;
  if (facts.subgroup_is_prime())
    return k != 0 ? fmt::format("degree {}", k) : fmt::format("no degree up to {}", bound);
  if (k != 0) return fmt::format("degree {}, at each prime of the subgroup", k);
  return "unknown, as the subgroup is composite" +
         (bound != 0 ? fmt::format("; above {} at each of its primes", bound) : "");
}

std::string group_rows(const FinishedCurve& finished) {
  if (!finished.facts)
    return row("note", "--effort 1 adds a generator and the factors of the orders");
  const GroupFacts& facts = *finished.facts;
  std::string text = row("order factors", factors_text(facts.order));
  text += row("twist factors", factors_text(facts.twist_order));
  text +=
      row("subgroup",
          facts.subgroup_order().get_str() +
              (facts.subgroup_is_prime() ? "" : " (composite; the generator's order divides it)"));
  text += row("cofactor", finished.cofactor().get_str() +
                              (facts.subgroup_is_prime() ? "" : " (of that composite)"));
  text += row("generator", point_text(finished, facts.generator));
  return text + row("embedding", embedding_text(facts));
}

std::string curve_rows(const FinishedCurve& finished) {
  const Curve& curve = finished;
  std::string text = row("curve", "y^2 = x^3 + a*x + b over F_q");
  text += row("D", finished.D.get_str());
  text += row("class number", finished.class_number.get_str());
  text += row("q", curve.q.get_str());
  if (!curve.field_polynomial.empty()) {
    text += row("field", "F_p[z] / (" + polynomial_text(curve.field_polynomial) +
                             "), p = " + as_power(curve.q).base.get_str());
  }
  text += row("j", element_text(curve, curve.j));
  text += row("a", element_text(curve, curve.a));
  text += row("b", element_text(curve, curve.b));
  text += row("order", curve.order().get_str());
  text += row("trace", curve.trace.get_str());
  text += row("twist order", curve.twist_order().get_str());
  text += group_rows(finished);
  if (finished.model != Model::kWeierstrass) {
    const ModelWords& words = model_words(finished.model);
    text += row("model", words.equation);
    text += row(std::string("  ") + words.first, element_text(curve, finished.coefficients[0]));
    text += row(std::string("  ") + words.second, element_text(curve, finished.coefficients[1]));
    if (finished.facts)
      text += row("  generator", point_text(curve, finished.facts->model_generator));
  }
  for (const std::string& note : finished.notes) text += row("note", note);
  for (const std::string& warning : finished.warnings) text += row("warning", warning);
  return text;
}

std::string form_text(const Form& form) {
  return fmt::format("({}, {}, {})", form.a, form.b, form.c);
}

}  // namespace

std::string as_text(const ClassGroupStructure& structure) {
  std::vector<uint64_t> orders;
  std::string forms;
  for (const auto& [form, order] : structure.generators) {
    orders.push_back(order);
    forms += row("generator", fmt::format("{} of order {}", form_text(form), order));
  }
  for (const auto& [norm, relative] : structure.presentation) {
    forms += row("presentation", fmt::format("norm {}: {} of relative order {}", norm,
                                             form_text(relative.form), relative.order));
  }
  return row("D", std::to_string(structure.D)) +
         row("class number", std::to_string(structure.class_number)) +
         row("class group", product_text(orders)) + forms;
}

std::string as_text(const CurveReport& report) {
  std::string text;
  if (report.row) text += row("line", std::to_string(report.row->line));
  if (report.row && !report.row->name.empty()) text += row("name", report.row->name);
  for (const FinishedCurve& finished : report.curves) {
    text += curve_rows(finished) + (report.row || &finished != &report.curves.back() ? "\n" : "");
  }
  if (report.timings) {
    text += phase_rows(report.timings->seconds);
    text += row("CRT sums", format_bytes(report.timings->crt_bytes));
  }
  return text;
}

std::string as_text(const PlanReport& report) {
  std::string text = row("D", std::to_string(report.summary.plan.D));
  text += row("q", report.field ? fmt::format("{} bits", bit_length(report.field->q))
                                : "not given; planned for 256 bits");
  text += choice_rows(report.summary);
  text += fmt::format("\nPredicted for {} thread{} with the {} back end:\n", report.threads,
                      report.threads == 1 ? "" : "s", to_string(report.backend));
  text += row("time", format_duration(report.seconds));
  text += phase_rows(report.forecast.seconds);
  text += row("memory", format_bytes(report.bytes));
  text += row("  each thread", format_bytes(report.forecast.thread_bytes));
  text += row("  CRT sums", format_bytes(report.forecast.crt_bytes));
  return text;
}

}  // namespace cmcrt
