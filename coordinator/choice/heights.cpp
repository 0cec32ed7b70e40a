#include "coordinator/choice/heights.h"

#include <algorithm>
#include <limits>

#include "coordinator/choice/repeatable_math.h"

namespace cmcrt {
namespace {

/// lg of the bounds on an orbit's trace and on its decomposition.
struct Bounds {
  double trace, decomposition;
};

class HeightRecursion {
 public:
  HeightRecursion(const ClassSizes& sizes, std::span<const uint32_t> tower, size_t depth)
      : sizes_(sizes), tower_(tower), depth_(depth), levels_(tower.size() + 1) {
    levels_.back().size = 1;
    for (size_t t = tower.size(); t-- > 0;) {
      levels_[t].size = levels_[t + 1].size * tower[t];
      levels_[t].lg_size = lg(static_cast<double>(levels_[t].size));
      levels_[t].lg_degree = lg(tower[t]);
    }
    for (size_t t = tower.size(); t-- > 0;) levels_[t].unlisted = orbit({}, t);
  }

  [[nodiscard]] Bounds orbit(std::span<const Placed> members, size_t t) const {
    if (t >= depth_ || t + 1 == tower_.size()) return last_orbit(members, t);
    const uint64_t width = levels_[t + 1].size;
    double traces = 0;
    double excess = -std::numeric_limits<double>::infinity();
    double top = 0;
    const auto include = [&](const Bounds& child, double count) {
      traces += count * child.trace;
      excess = std::max(excess, child.decomposition - child.trace);
      top = std::max(top, child.trace);
    };
    uint64_t unlisted = tower_[t];
    for (; !members.empty(); --unlisted) {
      const uint64_t end = (members.front().number / width + 1) * width;
      size_t count = 1;
      while (count < members.size() && members[count].number < end) ++count;
      include(orbit(members.first(count), t + 1), 1);
      members = members.subspan(count);
    }
    if (unlisted > 0) include(levels_[t + 1].unlisted, static_cast<double>(unlisted));
    // The coefficients of a product of the Y - y_i are below the product of the 2 max(1, |y_i|).
    // A heuristic trace is so far above 1 that the factors of 2 are not needed.
    if (sizes_.rigorous) {
      traces += tower_[t];
      excess += levels_[t + 1].lg_size;  // As in (34), which gives back only the largest value.
    }
    const double trace = sizes_.rigorous ? top + levels_[t].lg_degree : std::max(top + 1, floor(t));
    return {trace, traces + std::max(0.0, levels_[t].lg_degree + excess)};
  }

 private:
  struct Level {
    uint64_t size = 0;
    double lg_size = 0, lg_degree = 0;
    Bounds unlisted{};
  };

  /// The trace of an orbit of unlisted classes.
  [[nodiscard]] double floor(size_t t) const { return sizes_.tail_top + levels_[t].lg_size; }

  [[nodiscard]] Bounds last_orbit(std::span<const Placed> members, size_t t) const {
    const auto n = static_cast<double>(levels_[t].size);
    double top = 0;
    double sum = 0;
    for (const Placed& member : members) {
      top = std::max(top, member.bits);
      sum += member.bits;
    }
    const double unlisted = n - static_cast<double>(members.size());
    Bounds bounds{};
    if (sizes_.rigorous) {
      bounds.trace = std::max(top, unlisted > 0 ? sizes_.tail_top : 0) + levels_[t].lg_size;
      bounds.decomposition = n + sum + unlisted * sizes_.tail_top;
    } else {
      bounds.trace = std::max(top + 1, floor(t));
      // The unlisted sizes vary with a deviation of about sqrt(tail_top) each.
      bounds.decomposition = sum + n * sizes_.tail_mean + 2 * std::sqrt(n * sizes_.tail_top);
    }
    if (t >= depth_) bounds.decomposition = -std::numeric_limits<double>::infinity();
    return bounds;
  }

  const ClassSizes& sizes_;
  std::span<const uint32_t> tower_;
  size_t depth_;
  std::vector<Level> levels_;
};

}  // namespace

double decomposition_height(std::span<const Placed> placed, const ClassSizes& sizes,
                            std::span<const uint32_t> tower, size_t depth) {
  CMCRT_REQUIRE(std::ranges::is_sorted(placed, {}, &Placed::number) && depth <= tower.size());
  return HeightRecursion(sizes, tower, depth).orbit(placed, 0).decomposition;
}

}  // namespace cmcrt
