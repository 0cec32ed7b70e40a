#include "coordinator/planner/subfield_ways.h"

#include <algorithm>
#include <set>

#include "common/crt/frame.h"
#include "common/work/lift.h"
#include "coordinator/choice/repeatable_math.h"
#include "coordinator/planner/lifting.h"
#include "coordinator/planner/subfield_model.h"
#include "coordinator/subfield/label.h"
#include "coordinator/subfield/orbit_heights.h"
#include "coordinator/subfield/rough_traces.h"

namespace cmcrt {
namespace {

/// A smaller subfield is cheaper to make, but its heights are far greater. So only so many are
/// tried.
constexpr size_t kMostTried = 3;

/// How many levels from the top could make a subfield.
size_t suitable_levels(const Plan& plan, size_t most) {
  size_t levels = 0;
  while (levels < most && levels + 1 < plan.tower.size() && plan.tower[levels] <= 3 &&
         plan.orbits_at(levels + 1) <= kMaxSubfieldDegree &&
         OrbitGroup(plan, levels + 1).suits_subfield())
    ++levels;
  return levels;
}

/// Whether the lift reaches that many bits at any prime.
bool can_probe(const Plan& plan, size_t bits) {
  const double least = lg(static_cast<double>(std::max<uint64_t>(-plan.D / 4, kMinCrtPrime)));
  return bits + 64 <= kMaxModulusBits && static_cast<double>(bits) < least * most_power(plan, 1);
}

/// Whether the rough traces are likely to order the roots of each piece. They cannot tell two roots
/// apart at which no value stands out from their error.
bool can_order(const OrbitGroup& orbits, const std::vector<double>& largest, size_t error_bits) {
  constexpr size_t kMarginBits = 6;
  const std::vector<Element> tuples = orbits.group().elements();
  for (size_t j = 0; j < orbits.group().orders().size(); ++j) {
    std::set<uint32_t> marked;
    for (size_t i = 0; i < largest.size(); ++i) {
      if (largest[i] > static_cast<double>(error_bits + kMarginBits))
        marked.insert(tuples[orbits.codes()[i]][j]);
    }
    if (marked.size() + 1 < orbits.group().orders()[j]) return false;
  }
  return true;
}

}  // namespace

bool allows_subfield(const Problem& problem) {
  const auto is_prime = [](const FieldRequest& field) { return as_power(field.q).exponent == 1; };
  return problem.goal == Goal::kCurve && !problem.every_root && problem.method.algorithm == 2 &&
         !problem.method.class_subgroup_order && std::ranges::all_of(problem.fields, is_prime);
}

std::vector<Schedule> subfield_ways(const GaloisGroup& galois, const Plan& plan, size_t q_bits,
                                    const SubfieldRule& rule, const std::stop_token& stop) {
  size_t levels = plan.knows_classes() ? suitable_levels(plan, rule.most_levels) : 0;
  if (levels == 0) return {};
  const OrbitHeights heights(galois, plan, stop);
  const uint64_t longest = std::max(plan.longest_decomposition(),
                                    kSmallSumBytes / (8 * CrtFrame::record_words(64, q_bits)));
  std::vector<Schedule> ways;
  for (size_t tried = 0; levels > 0 && tried < (rule.is_forced ? 1 : kMostTried); --levels) {
    const OrbitGroup orbits(plan, levels);
    if (!can_order(orbits, heights.largest_values(levels), rough_error_bits(plan))) continue;
    const std::optional<size_t> basis = basis_bits(galois, orbits);
    const size_t probe = probe_bits(rough_error_bits(plan), basis.value_or(0));
    if (!basis || !can_probe(plan, probe)) continue;
    ++tried;
    Schedule way{.plan = plan, .probe_bits = static_cast<uint32_t>(probe)};
    way.plan.subfield_levels = levels;
    std::vector<double> factor_bits =
        evening_bits(heights.decompositions(levels, plan.tower.size()));
    for (double& bits : factor_bits)
      bits += multiplier_excess(orbits.group(), *basis) + static_cast<double>(*basis + q_bits);
    for (way.plan.split = levels; way.plan.split < plan.tower.size(); ++way.plan.split) {
      if (way.plan.longest_decomposition() > longest) continue;
      way.height_bits = stage_heights(heights, way.plan, factor_bits, q_bits);
      ways.push_back(way);
    }
  }
  return ways;
}

}  // namespace cmcrt
