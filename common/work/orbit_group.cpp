#include "common/work/orbit_group.h"

#include <algorithm>

namespace cmcrt {
namespace {

Quotient quotient_of(const Plan& plan, size_t digits) {
  const size_t k = plan.group.size();
  std::vector<std::vector<int64_t>> relations;
  for (size_t i = 0; i < k; ++i) relations.emplace_back(k).at(i) = plan.group[i];
  for (const Digit& digit : std::span(plan.digits).subspan(digits))
    relations.emplace_back(digit.element.begin(), digit.element.end());
  return make_quotient(k, relations, plan.degree());
}

}  // namespace

OrbitGroup::OrbitGroup(const Plan& plan, size_t levels) : quotient_(quotient_of(plan, levels)) {
  std::vector<Element> steps;
  std::vector<uint32_t> radices;
  for (const Digit& digit : std::span(plan.digits).first(levels)) {
    steps.push_back(coordinates(digit.element));
    radices.push_back(digit.radix);
  }
  codes_ = group().box(steps, radices);
}

Element OrbitGroup::coordinates(const Element& element) const {
  return quotient_.image(std::vector<int64_t>(element.begin(), element.end()));
}

bool OrbitGroup::suits_subfield() const {
  const std::vector<uint32_t>& orders = group().orders();
  return group().order() == codes_.size() && std::ranges::count(orders, 3) <= 1 &&
         std::ranges::count(orders, 4) <= 1 &&
         std::ranges::all_of(orders, [](uint32_t order) { return order <= 4; });
}

std::vector<uint64_t> OrbitGroup::canonical(std::span<const uint64_t> words) const {
  const size_t run = words.size() / codes_.size();
  const std::vector<Element> elements = group().elements();
  std::vector<uint64_t> least, list(words.size());
  for (const int64_t sign : {1, -1}) {
    for (const Element& shift : elements) {
      for (size_t i = 0; i < codes_.size(); ++i) {
        Element x = group().multiple(elements[codes_[i]], sign);
        group().add(x, shift);
        std::ranges::copy(words.subspan(i * run, run), &list[group().code(x) * run]);
      }
      if (least.empty() || list < least) least = list;
    }
  }
  return least;
}

}  // namespace cmcrt
