#include "worker/layout.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "common/error.h"

namespace cmcrt {
namespace {

[[noreturn]] void reject() { throw InputError("the plan does not reach each class once"); }

class LayoutBuilder {
 public:
  LayoutBuilder(const Plan& plan, const std::stop_token& stop)
      : plan_(plan), group_(plan.group), stop_(stop) {
    layout_.steps.reserve(plan.degree());
    codes_.reserve(plan.degree());
    append({});
  }

  Layout build() && {
    if (plan_.tile.width == 0) {
      lay_plain_walks();
    } else {
      lay_tile();
      for (size_t g = 2; g < plan_.generators.size(); ++g) stack(g);
    }
    number_classes();
    if (plan_.lift.power > 1) layout_.route = make_route(plan_, codes_);
    return std::move(layout_);
  }

 private:
  [[nodiscard]] uint32_t size() const { return layout_.steps.size(); }

  void append(const Step& step) {
    const bool is_start = step.generator[0] == Step::kNone;
    codes_.push_back(is_start ? 0
                              : group_.add_to_code(codes_[step.parent[0]],
                                                   plan_.generators[step.generator[0]].element));
    layout_.steps.push_back(step);
  }

  Walk& add_walk(uint8_t generator, uint32_t from, uint32_t count) {
    const Walk walk{.generator = generator, .from = from, .first = size(), .count = count};
    for (uint32_t i = 0; i < count; ++i) {
      append({{i == 0 ? from : size() - 1, 0}, {generator, Step::kNone}});
    }
    return layout_.legs.emplace_back(Leg{walk, {}}).walk;
  }

  [[nodiscard]] Step common_root(uint32_t a, uint8_t by_a, uint32_t b, uint8_t by_b) const {
    const auto degree = [&](uint8_t g) {
      return std::pair(modular_degree(plan_.invariant, plan_.generators[g].ell), g);
    };
    if (degree(by_a) < degree(by_b)) return {{a, b}, {by_a, by_b}};
    return {{b, a}, {by_b, by_a}};
  }

  /// Appends the steps in waves. Their parents count them as slots from size() on, and come first.
  void add_waves(const std::vector<Step>& pending) {
    const uint32_t base = size();
    std::vector<uint32_t> wave(pending.size());
    std::vector<uint32_t> ends{0};
    for (size_t i = 0; i < pending.size(); ++i) {
      for (const uint32_t parent : pending[i].parent) {
        if (parent >= base) wave[i] = std::max(wave[i], wave[parent - base] + 1);
      }
      if (wave[i] + 1 == ends.size()) ends.push_back(0);
      ++ends[wave[i] + 1];
    }
    std::partial_sum(ends.begin(), ends.end(), ends.begin());
    std::vector<uint32_t> sorted(pending.size());
    for (size_t i = 0; i < pending.size(); ++i) sorted[ends[wave[i]]++] = i;
    ends.pop_back();

    std::vector<uint32_t> slot = std::move(wave);
    std::vector<Run>& runs = layout_.legs.back().runs;
    const auto generators = [&](uint32_t i) { return pending[i].generator; };
    uint32_t begin = 0;
    for (const uint32_t end : ends) {
      throw_if_stopped(stop_);
      const auto members = std::span(sorted).subspan(begin, end - begin);
      if (!std::ranges::is_sorted(members, {}, generators)) {
        std::ranges::stable_sort(members, {}, generators);
      }
      for (const uint32_t i : members) {
        Step step = pending[i];
        for (uint32_t& parent : step.parent) parent = parent < base ? parent : slot[parent - base];
        if (i == members.front() || step.generator != layout_.steps.back().generator) {
          runs.push_back({.first = size()});
        }
        ++runs.back().count;
        slot[i] = size();
        append(step);
      }
      runs.back().ends_wave = true;
      begin = end;
    }
  }

  void lay_plain_walks() {
    for (size_t g = plan_.generators.size(); g-- > 0;) {
      const uint32_t count = plan_.generators[g].steps - 1;
      for (uint32_t from = 0, end = size(); from < end && count > 0; ++from) {
        add_walk(g, from, count);
      }
    }
  }

  void lay_tile() {
    const auto [width, rise, height, notch, wraps] = plan_.tile;
    add_walk(0, 0, width - 1).overshoots = true;
    const uint32_t walked = wraps ? std::min(rise, height - 1) : height - 1;
    Walk& column = add_walk(1, 0, walked);
    column.probe = rise;
    column.target = plan_.degree();

    std::vector<Step> pending;
    pending.reserve(size_t{plan_.generators[0].steps} * plan_.generators[1].steps);
    std::vector<uint32_t> row(width);
    std::iota(row.begin(), row.end(), 0);
    std::vector<uint32_t> right_edge{row.back()};
    const auto add = [&](uint32_t left, uint32_t lower) {
      pending.push_back(common_root(left, 0, lower, 1));
      return static_cast<uint32_t>(size() + pending.size() - 1);
    };
    for (uint32_t y = 1; y < height; ++y) {
      row[0] = y <= walked ? width - 1 + y : add(right_edge[y - rise], row[0]);
      const uint32_t length = y < height - rise ? width : width - notch;
      for (uint32_t x = 1; x < length; ++x) row[x] = add(row[x - 1], row[x]);
      right_edge.push_back(row.back());
    }
    add_waves(pending);
  }

  /// Each new layer repeats the steps of the first, except that what was walked there is now a
  /// common root with the layer below.
  void stack(uint8_t g) {
    const Generator& generator = plan_.generators[g];
    const uint32_t layer = size();
    const uint32_t landing = group_.code(group_.multiple(generator.element, generator.steps));
    const auto target = static_cast<uint32_t>(std::ranges::find(codes_, landing) - codes_.begin());
    if (target == layer) reject();
    Walk& walk = add_walk(g, 0, generator.steps - 1);
    if (generator.steps != 2 || landing != 0) {
      walk.probe = generator.steps;
      walk.target = target;
    }
    const uint32_t base = size();
    const auto slot = [&](uint32_t level, uint32_t s) {
      if (level == 0) return s;
      return s == 0 ? layer + level - 1 : base + (level - 1) * (layer - 1) + s - 1;
    };
    std::vector<Step> pending;
    pending.reserve(size_t{generator.steps - 1} * (layer - 1));
    for (uint32_t level = 1; level < generator.steps; ++level) {
      for (uint32_t s = 1; s < layer; ++s) {
        const auto [parent, by] = layout_.steps[s];
        pending.push_back(by[1] == Step::kNone
                              ? common_root(slot(level, parent[0]), by[0], slot(level - 1, s), g)
                              : Step{{slot(level, parent[0]), slot(level, parent[1])}, by});
      }
    }
    add_waves(pending);
  }

  void number_classes() {
    constexpr uint32_t kUnused = UINT32_MAX;
    std::vector<uint32_t> slot_of(plan_.degree(), kUnused);
    for (uint32_t slot = 0; slot < size(); ++slot) slot_of[codes_[slot]] = slot;
    codes_ = plan_.class_codes();
    layout_.order.reserve(codes_.size());
    for (const uint32_t code : codes_) {
      layout_.order.push_back(std::exchange(slot_of[code], kUnused));
      if (layout_.order.back() == kUnused) reject();
    }
  }

  const Plan& plan_;
  AbelianGroup group_;
  const std::stop_token& stop_;
  Layout layout_;
  std::vector<uint32_t> codes_;  ///< The class of each slot, and in the end of each number.
};

}  // namespace

Layout make_layout(const Plan& plan, const std::stop_token& stop) {
  return LayoutBuilder(plan, stop).build();
}

}  // namespace cmcrt
