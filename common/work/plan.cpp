#include "common/work/plan.h"

#include <algorithm>
#include <functional>
#include <numeric>
#include <set>
#include <string>

#include "common/arith/word.h"
#include "common/error.h"
#include "common/limits.h"
#include "common/work/lift.h"
#include "common/work/orbit_group.h"

namespace cmcrt {
namespace {

constexpr size_t kMostFactors = 32;
constexpr uint64_t kMostClasses = (uint64_t{1} << 31) - 2;

void require(bool condition, const char* field) {
  if (!condition) throw InputError(std::string("the plan has a bad ") + field);
}

uint64_t product(std::span<const uint32_t> factors) {
  return std::accumulate(factors.begin(), factors.end(), uint64_t{1}, std::multiplies<>());
}

/// The product of the projected entries, each of which must be at least `least`.
template <class Entry, class Projection = std::identity>
uint64_t checked_product(const std::vector<Entry>& entries, uint32_t least, const char* field,
                         Projection factor_of = {}) {
  require(entries.size() <= kMostFactors, field);
  uint64_t result = 1;
  for (const Entry& entry : entries) {
    const uint32_t factor = std::invoke(factor_of, entry);
    result *= factor;
    require(factor >= least && result <= kMostClasses, field);
  }
  return result;
}

bool belongs(const Element& element, const Plan& plan) {
  return std::ranges::equal(element, plan.group, std::less<>());
}

void validate_generators(const std::vector<Generator>& generators, const Plan& plan) {
  require(checked_product(generators, 1, "generator", &Generator::steps) == plan.degree(),
          "list of generators");
  std::set<uint32_t> seen;
  for (const Generator& generator : generators) {
    const uint32_t ell = generator.ell;
    require(ell <= kMaxGenerator && is_prime(ell) && seen.insert(ell).second &&
                has_modular_polynomial(plan.invariant, ell) && kronecker(plan.D, ell) >= 0 &&
                conductor_valuation(plan.D, ell) == 0 && belongs(generator.element, plan),
            "generator");
  }
}

void validate_lift(const Plan& plan) {
  const Lift& lift = plan.lift;
  require(lift.power >= 1 && lift.power <= kMaxPower, "power");
  if (lift.generators.empty() && lift.power == 1) return;
  validate_generators(lift.generators, plan);
  require(!lift.generators.empty() && lift.loop.size() == lift.generators.size() &&
              (plan.knows_classes() || lift.generators == plan.generators),
          "lift");
  const AbelianGroup group(plan.group);
  Element end = group.zero();
  bool moves = false;
  for (size_t g = 0; g < lift.generators.size(); ++g) {
    const uint32_t ell = lift.generators[g].ell;
    const bool is_linked = g == 0 || plan.knows_classes();
    require(!is_linked || (can_lift(plan.D, plan.invariant, ell) &&
                           lift_terms(plan.invariant, ell, lift.power + 1) <= kMostLiftTerms),
            "generator for its lift");
    // The parts' loops together are no longer than the group.
    const uint64_t most = plan.knows_classes() ? plan.degree() : lift.generators[0].steps;
    require(lift.loop[g] <= (is_linked ? most : 0), "loop");
    group.add(end, group.multiple(lift.generators[g].element, lift.loop[g]));
    moves |= lift.loop[g] > 0 && kronecker(plan.D, ell) > 0;
  }
  require(moves && end == group.zero(), "loop");
}

void validate_tile(const Plan& plan) {
  const Tile& tile = plan.tile;
  if (tile.width == 0) return;
  require(plan.generators.size() >= 2 && tile.rise >= 1 && tile.rise <= tile.height &&
              tile.notch < tile.width && uint64_t{tile.width} * tile.rise <= plan.degree() &&
              uint64_t{tile.width} * tile.height - uint64_t{tile.rise} * tile.notch ==
                  uint64_t{plan.generators[0].steps} * plan.generators[1].steps,
          "tile");
}

void validate_subfield(const Plan& plan) {
  if (plan.subfield_levels == 0) return;
  require(plan.subfield_levels <= plan.split && plan.knows_classes() &&
              plan.subfield_degree() <= kMaxSubfieldDegree,
          "subfield");
  for (size_t level = 0; level < plan.subfield_levels; ++level)
    require(plan.tower[level] > 1 && plan.tower[level] == plan.digits[level].radix, "subfield");
  require(OrbitGroup(plan, plan.subfield_levels).suits_subfield(), "subfield");
}

}  // namespace

uint64_t Plan::degree() const { return product(group); }
uint64_t Plan::orbits_at(size_t levels) const { return product(std::span(tower).first(levels)); }
uint64_t Plan::subgroup_order() const { return product(std::span(tower).subspan(split)); }

std::vector<uint32_t> Plan::class_codes() const {
  std::vector<Element> elements;
  std::vector<uint32_t> radices;
  for (const Digit& digit : digits) {
    elements.push_back(digit.element);
    radices.push_back(digit.radix);
  }
  return AbelianGroup(group).box(elements, radices);
}

std::span<const uint32_t> Plan::levels_of(Stage of) const {
  const std::span levels(tower);
  if (of == Stage::kOrbitPolynomial) return levels.subspan(split);
  return of == Stage::kProbe ? levels.first(subfield_levels)
                             : levels.first(split).subspan(subfield_levels);
}

uint64_t Plan::residue_count(Stage of) const {
  return of == Stage::kProbe ? subfield_degree() : decomposition_length(levels_of(of));
}

uint64_t decomposition_length(std::span<const uint32_t> levels) {
  uint64_t length = 0;
  for (size_t i = levels.size(); i-- > 0;) length = levels[i] * (1 + length);
  return length;
}

void validate(const Plan& plan) {
  require(is_discriminant(plan.D), "discriminant");
  require(std::ranges::count(all_invariants(), plan.invariant) == 1 &&
              !why_unsuitable(plan.invariant, plan.D),
          "invariant");
  require(plan.invariant.is_weber() == (plan.weber_trace != 0), "trace");
  // h(D) < sqrt|D| (2 + ln|D|) / pi.
  require(plan.class_number >= 1 && plan.class_number <= kMostClasses &&
              plan.class_number * plan.class_number / 200 <= static_cast<uint64_t>(-plan.D),
          "class number");
  const uint64_t degree = checked_product(plan.group, 2, "group");
  require(plan.class_number % degree == 0, "group");
  validate_generators(plan.generators, plan);
  validate_tile(plan);
  validate_lift(plan);

  require(checked_product(plan.digits, 2, "digit", &Digit::radix) == degree, "list of digits");
  for (const Digit& digit : plan.digits) require(belongs(digit.element, plan), "digit");
  require(checked_product(plan.tower, 1, "tower") == degree && plan.split < plan.tower.size(),
          "tower");
  validate_subfield(plan);
  require(plan.stage == Stage::kOrbitPolynomial || !plan.levels_of(plan.stage).empty(), "stage");
  require(plan.weights.size() == (plan.stage == Stage::kOrbitPolynomial ? plan.weight_count() : 0),
          "number of weights");
  for (const Integer& weight : plan.weights) {
    require(weight >= 0 && bit_length(weight) <= kMaxFieldBits, "weight");
  }
}

}  // namespace cmcrt
