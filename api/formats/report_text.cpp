#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "api/formats/curve_formats.h"
#include "api/formats/report.h"
#include "api/formats/units.h"
#include "api/joined.h"
#include "common/arith/prime_power.h"

namespace cmcrt {
namespace {

std::string line(std::string_view label, std::string_view value) {
  return fmt::format("{:<14}{}\n", label, value);
}

template <class Number>
std::string product_text(const std::vector<Number>& factors) {
  return factors.empty() ? "1" : fmt::format("{}", fmt::join(factors, " x "));
}

std::string generators_text(std::span<const Generator> generators) {
  if (generators.empty()) return "none";
  return joined(generators, ", ", [](const Generator& generator) {
    return fmt::format("norm {} (relative order {})", generator.ell, generator.steps);
  });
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

std::string choice_lines(const PlanSummary& summary) {
  const Plan& plan = summary.plan;
  std::string text = line("class number", std::to_string(plan.class_number));
  text += line("class group", product_text(summary.class_group));
  text += line("algorithm", std::to_string(summary.algorithm));
  text +=
      line("invariant", fmt::format("{}, of degree {}", to_string(plan.invariant), plan.degree()));
  text += line("generators", generators_text(plan.generators));
  text += line("tile", tile_text(plan.tile));
  text += line("lift", lift_text(plan));
  text += line("subgroup", fmt::format("n = {}, with m = {} orbits", summary.subgroup_order,
                                       summary.orbit_count()));
  text += line("tower", product_text(plan.tower));
  text += line("subfield", subfield_text(summary));
  for (size_t i = 0; i < summary.stages.size(); ++i) {
    text += line(fmt::format("stage {}", i + 1), stage_text(summary.stages[i]));
  }
  return text;
}

std::string phase_lines(const PhaseSeconds& times) {
  std::string text = line("CPU time", format_duration(times.total()));
  for (size_t i = 0; i < kPhaseNames.size(); ++i) {
    text += line(fmt::format("  {}", kPhaseNames[i]), format_duration(times.seconds[i]));
  }
  return text;
}

std::string factors_text(const Factors& factors) {
  std::vector<std::string> parts;
  for (const auto& [prime, exponent] : factors.primes)
    parts.push_back(prime.get_str() + (exponent > 1 ? "^" + std::to_string(exponent) : ""));
  if (factors.rest != 1) parts.push_back(factors.rest.get_str() + " (composite)");
  return joined(parts, " * ");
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

std::string group_lines(const FinishedCurve& finished) {
  if (!finished.facts)
    return line("note", "--effort 1 adds a generator and the factors of the orders");
  const GroupFacts& facts = *finished.facts;
  std::string text = line("order factors", factors_text(facts.order));
  text += line("twist factors", factors_text(facts.twist_order));
  text +=
      line("subgroup",
           facts.subgroup_order().get_str() +
               (facts.subgroup_is_prime() ? "" : " (composite; the generator's order divides it)"));
  text += line("cofactor", finished.cofactor().get_str() +
                               (facts.subgroup_is_prime() ? "" : " (of that composite)"));
  text += line("generator", point_text(finished, facts.generator));
  return text + line("embedding", embedding_text(facts));
}

std::string curve_lines(const FinishedCurve& curve) {
  std::string text = line("curve", "y^2 = x^3 + a*x + b over F_q");
  text += line("D", curve.D.get_str());
  text += line("class number", curve.class_number.get_str());
  text += line("q", curve.q.get_str());
  if (!curve.field_polynomial.empty()) {
    text += line("field", "F_p[z] / (" + polynomial_text(curve.field_polynomial) +
                              "), p = " + as_power(curve.q).base.get_str());
  }
  text += line("j", element_text(curve, curve.j));
  text += line("a", element_text(curve, curve.a));
  text += line("b", element_text(curve, curve.b));
  text += line("order", curve.order().get_str());
  text += line("trace", curve.trace.get_str());
  text += line("twist order", curve.twist_order().get_str());
  text += group_lines(curve);
  if (curve.model != Model::kWeierstrass) {
    const ModelWords& words = model_words(curve.model);
    text += line("model", words.equation);
    text += line(std::string("  ") + words.first, element_text(curve, curve.coefficients[0]));
    text += line(std::string("  ") + words.second, element_text(curve, curve.coefficients[1]));
    if (curve.facts) text += line("  generator", point_text(curve, curve.facts->model_generator));
  }
  for (const std::string& note : curve.notes) text += line("note", note);
  for (const std::string& warning : curve.warnings) text += line("warning", warning);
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
    forms += line("generator", fmt::format("{} of order {}", form_text(form), order));
  }
  for (const auto& [norm, relative] : structure.presentation) {
    forms += line("presentation", fmt::format("norm {}: {} of relative order {}", norm,
                                              form_text(relative.form), relative.order));
  }
  return line("D", std::to_string(structure.D)) +
         line("class number", std::to_string(structure.class_number)) +
         line("class group", product_text(orders)) + forms;
}

std::string as_text(const CurveReport& report) {
  std::string text;
  if (report.row) text += line("line", std::to_string(report.row->line));
  if (report.row && !report.row->name.empty()) text += line("name", report.row->name);
  for (const FinishedCurve& finished : report.curves) {
    text += curve_lines(finished) + (report.row || &finished != &report.curves.back() ? "\n" : "");
  }
  if (report.timings) {
    text += phase_lines(report.timings->seconds);
    text += line("CRT sums", format_bytes(report.timings->crt_bytes));
  }
  return text;
}

std::string as_text(const PlanReport& report) {
  std::string text = line("D", std::to_string(report.summary.plan.D));
  text += line("q", report.field ? fmt::format("{} bits", bit_length(report.field->q))
                                 : "not given; planned for 256 bits");
  text += choice_lines(report.summary);
  text += fmt::format("\nPredicted for {} thread{} with the {} back end:\n", report.threads,
                      report.threads == 1 ? "" : "s", to_string(report.backend));
  text += line("time", format_duration(report.seconds));
  text += phase_lines(report.forecast.seconds);
  text += line("memory", format_bytes(report.bytes));
  text += line("  each thread", format_bytes(report.forecast.thread_bytes));
  text += line("  CRT sums", format_bytes(report.forecast.crt_bytes));
  return text;
}

}  // namespace cmcrt
