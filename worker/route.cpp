#include "worker/route.h"

#include "common/error.h"

namespace cmcrt {

size_t Route::centre(std::span<const Generator> generators) {
  size_t place = 0, stride = 1;
  for (const Generator& generator : generators) {
    place += (generator.steps - 1) / 2 * stride;
    stride *= generator.steps;
  }
  return place;
}

Route make_route(const Plan& plan, std::span<const uint32_t> codes) {
  const AbelianGroup group(plan.group);
  const Lift& lift = plan.lift;
  std::vector<uint32_t> number_of(codes.size());
  for (size_t i = 0; i < codes.size(); ++i) number_of[codes[i]] = i;

  std::vector<Element> elements;
  std::vector<uint32_t> steps;
  for (size_t g = lift.generators.size(); g-- > 0;) {
    elements.push_back(lift.generators[g].element);
    steps.push_back(lift.generators[g].steps);
  }
  Route route{.parts = 1, .box = group.box(elements, steps), .loops = {}, .next = {}};
  const auto linked = std::span(lift.generators).first(plan.linked_generators());
  for (size_t g = linked.size(); g < lift.generators.size(); ++g)
    route.parts *= lift.generators[g].steps;
  for (size_t first = 0; first < codes.size(); first += codes.size() / route.parts) {
    uint32_t code = route.box[first + Route::centre(linked)];
    route.loops.push_back(number_of[code]);
    for (size_t g = 0; g < linked.size(); ++g) {
      for (uint32_t i = 0; i < lift.loop[g]; ++i)
        route.loops.push_back(number_of[code = group.add_to_code(code, linked[g].element)]);
    }
  }
  std::vector<bool> reached(codes.size());
  for (uint32_t& entry : route.box) {
    if (reached[entry]) throw InputError("the plan's lift does not reach each class once");
    reached[entry] = true;
    entry = number_of[entry];
  }
  if (lift.streams) {
    route.next.reserve(codes.size());
    for (const uint32_t code : codes)
      route.next.push_back(number_of[group.add_to_code(code, linked.front().element)]);
  }
  return route;
}

}  // namespace cmcrt
