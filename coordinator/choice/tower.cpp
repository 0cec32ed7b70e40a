#include "coordinator/choice/tower.h"

#include <algorithm>
#include <numeric>

#include "common/arith/word.h"
#include "common/error.h"
#include "coordinator/choice/heights.h"
#include "coordinator/choice/repeatable_math.h"
#include "coordinator/choice/tower_price.h"

namespace cmcrt {
namespace {

/// The search compares towers on this many of the largest classes.
constexpr size_t kSearchedClasses = 48;

/// The lowest remaining digit of one coordinate.
struct Peel {
  uint32_t axis, radix;
};

/// Coordinate `to` gains `times` coordinate `from`: an automorphism.
struct Shear {
  uint32_t to, from, times;
};

struct Shape {
  std::vector<Peel> peels;
  std::vector<Shear> shears;
  size_t split = 0;  ///< Peels above G.
  size_t last = 0;   ///< The peels from here on make up the last level.
};

class Search {
 public:
  explicit Search(const TowerProblem& problem)
      : problem_(problem),
        is_grid_(problem.presentation.tile.width != 0),
        two_levels_(problem.job.goal == Goal::kDecomposition),
        price_(problem),
        largest_(problem.sizes.truncated(kSearchedClasses, problem.group.order())) {
    if (is_grid_) {
      use_group_coordinates();
    } else {
      use_exponents();
    }
    if (const auto n = problem.job.method.class_subgroup_order; n && !problem.flat)
      forced_m_ = problem.group.order() / *n;
  }

  std::optional<Tower> run(const std::stop_token& stop) {
    if (!start()) return std::nullopt;
    if (problem_.flat) return finish();
    scan();
    // A long job will be spread over many cores, which the coordinator's own work holds up.
    price_.serial_weight = std::min(2000.0, 1 + best_cost_ / 4);
    if (price_.serial_weight > 1.1) scan();
    // Each try takes some 10 microseconds; spend about a hundredth of the job.
    const auto tries = static_cast<unsigned>(std::min(4000.0, best_cost_ * 1000));
    SeededRandom random(problem_.group.order());
    for (unsigned i = 0; i < tries && is_grid_ && best_.peels.size() > 1; ++i) {
      throw_if_stopped(stop);
      Shape shape = best_;
      for (uint64_t moves = 1 + random.below(2); moves > 0; --moves) mutate(shape, random);
      consider(shape);
    }
    return finish();
  }

 private:
  void use_group_coordinates() {
    orders_ = problem_.group.orders();
    for (size_t i = 0; i < orders_.size(); ++i) basis_.emplace_back(orders_.size()).at(i) = 1;
    coordinates_ = problem_.sizes.classes;
  }

  /// The last generator first, which gives the subgroups that a plain walk respects.
  void use_exponents() {
    const auto& generators = problem_.presentation.generators;
    for (size_t g = generators.size(); g-- > 0;) {
      orders_.push_back(generators[g].steps);
      basis_.push_back(generators[g].element);
    }
    const std::vector<uint32_t> codes = problem_.group.box(basis_, orders_);
    std::vector<uint32_t> numbers(codes.size());
    for (size_t i = 0; i < codes.size(); ++i) numbers[codes[i]] = i;
    for (const Element& element : problem_.sizes.classes) {
      uint32_t number = numbers[problem_.group.code(element)];
      Element& exponents = coordinates_.emplace_back(orders_.size());
      for (size_t i = orders_.size(); i-- > 0; number /= orders_[i])
        exponents[i] = number % orders_[i];
    }
  }

  /// Small primes first, but those of a requested m before all others.
  bool start() {
    std::vector<Peel> below;
    uint64_t m = forced_m_.value_or(1);
    for (uint32_t axis = 0; axis < orders_.size(); ++axis) {
      if (!is_grid_ && m > 1 && !below.empty()) return false;
      for (const auto& [ell, exponent] : factor(orders_[axis])) {
        for (unsigned i = 0; i < exponent; ++i) {
          const bool above = m % ell == 0;
          (above ? best_.peels : below).push_back({axis, static_cast<uint32_t>(ell)});
          if (above) m /= ell;
        }
      }
    }
    best_.split = best_.peels.size();
    best_.peels.insert(best_.peels.end(), below.begin(), below.end());
    best_.last = problem_.flat || below.empty() ? best_.split : best_.peels.size() - 1;
    return m == 1;
  }

  /// Tries each place for G, and then each size of the last level.
  void scan() {
    best_cost_ = evaluate(best_, largest_).seconds;
    for (size_t Shape::*place : {&Shape::split, &Shape::last}) {
      Shape shape = best_;
      for (shape.*place = 0; shape.*place < shape.peels.size(); ++(shape.*place)) consider(shape);
    }
  }

  void mutate(Shape& shape, SeededRandom& random) const {
    const size_t count = shape.peels.size();
    const auto to = static_cast<uint32_t>(random.below(orders_.size()));
    const auto from = static_cast<uint32_t>(random.below(orders_.size()));
    const uint32_t common = std::gcd(orders_[to], orders_[from]);
    const uint64_t kind = random.below(8);
    if (kind == 0) {
      shape.split = random.below(count);
    } else if (kind == 1) {
      shape.last = random.below(count);
    } else if (to != from && common > 1) {
      const auto multiple = static_cast<uint32_t>(1 + random.below(common - 1));
      shape.shears.push_back({to, from, multiple * (orders_[to] / common)});
    } else {
      const size_t first = random.below(count);
      std::swap(shape.peels[first], shape.peels[random.below(count)]);
    }
  }

  void consider(const Shape& shape) {
    uint64_t m = 1;
    for (size_t i = 0; i < shape.split; ++i) m *= shape.peels[i].radix;
    if (shape.split > shape.last || m != forced_m_.value_or(m)) return;
    const double cost = evaluate(shape, largest_).seconds;
    if (cost >= best_cost_) return;
    best_ = shape;
    best_cost_ = cost;
  }

  [[nodiscard]] std::vector<Placed> place(const Shape& shape, const ClassSizes& sizes) const {
    std::vector<Placed> placed(sizes.bits.size());
    Element x;
    for (size_t i = 0; i < placed.size(); ++i) {
      x = coordinates_[i];
      for (const auto& [to, from, times] : shape.shears)
        x[to] = (x[to] + uint64_t{times} * x[from]) % orders_[to];
      uint32_t number = 0;
      for (const auto& [axis, radix] : shape.peels) {
        number = number * radix + x[axis] % radix;
        x[axis] /= radix;
      }
      placed[i] = {number, sizes.bits[i]};
    }
    std::ranges::sort(placed, {}, &Placed::number);
    return placed;
  }

  [[nodiscard]] Tower evaluate(const Shape& shape, const ClassSizes& sizes) const {
    Tower tower;
    tower.degrees.assign(two_levels_ ? 2 : shape.last + 1, 1);
    double m = 1;
    for (size_t i = 0; i < shape.peels.size(); ++i) {
      tower.degrees[two_levels_ ? size_t{i >= shape.split} : std::min(i, shape.last)] *=
          shape.peels[i].radix;
      if (i < shape.split) m *= shape.peels[i].radix;
    }
    const bool two_stages = problem_.job.method.algorithm == 2 && shape.split > 0;
    tower.split = two_stages ? shape.split : 0;
    const std::vector<Placed> placed = place(shape, sizes);
    tower.height_bits[1] = decomposition_height(placed, sizes, tower.degrees, tower.degrees.size());
    if (two_stages) {
      tower.height_bits[0] = decomposition_height(placed, sizes, tower.degrees, tower.split);
      tower.height_bits[1] += lg(m) + static_cast<double>(price_.q_bits());
    }
    for (double& bits : tower.height_bits) bits = std::ceil(bits);
    tower.seconds = price_(tower);
    return tower;
  }

  [[nodiscard]] Tower finish() const {
    Tower tower = evaluate(best_, problem_.sizes);
    const AbelianGroup& group = problem_.group;
    std::vector<Element> basis = basis_;
    for (const auto& [to, from, times] : best_.shears)
      group.add(basis[from], group.multiple(basis[to], -int64_t{times}));
    for (const auto& [axis, radix] : best_.peels) {
      tower.digits.push_back({basis[axis], radix});
      basis[axis] = group.multiple(basis[axis], radix);
    }
    return tower;
  }

  const TowerProblem& problem_;
  bool is_grid_;
  bool two_levels_;
  TowerPrice price_;
  ClassSizes largest_;
  std::vector<uint32_t> orders_;  ///< Of the axes.
  std::vector<Element> basis_;
  std::vector<Element> coordinates_;  ///< Of the listed classes.
  std::optional<uint64_t> forced_m_;
  Shape best_;
  double best_cost_ = 0;
};

}  // namespace

std::optional<Tower> choose_tower(const TowerProblem& problem, const std::stop_token& stop) {
  return Search(problem).run(stop);
}

}  // namespace cmcrt
