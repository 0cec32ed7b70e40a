#include "coordinator/planner/tower.h"

#include <algorithm>
#include <numeric>

#include "common/arith/word.h"
#include "common/error.h"
#include "coordinator/crt/explicit_crt.h"
#include "coordinator/planner/heights.h"
#include "coordinator/planner/repeatable_math.h"

namespace cmcrt {
namespace {

/// The search compares towers on this many of the largest classes.
constexpr size_t kSearchedClasses = 48;

/// A coordinator's time to receive one residue; set by the `capacity` suite of bench/service.py.
constexpr double kTransportSeconds = 50e-9;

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
        two_levels_(problem.request.goal == Goal::kDecomposition),
        q_bits_(bit_length(problem.request.modulus())),
        enumeration_(
            problem.model.enumeration(problem.presentation.generators, problem.presentation.tile)
                .total()),
        largest_(problem.sizes.truncated(kSearchedClasses, problem.group.order())) {
    if (is_grid_) {
      use_group_coordinates();
    } else {
      use_exponents();
    }
    const uint64_t degree = problem.group.order();
    uint64_t root = 1;
    for (uint64_t d = 2; d * d <= degree; ++d) root = degree % d == 0 ? d : root;
    const uint64_t least_row = degree / root;
    allowance_ = std::max(kCrtByteAllowance, 4 * record_bytes() * static_cast<double>(least_row));
    if (!problem.flat && problem.request.subgroup_order)
      forced_m_ = degree / *problem.request.subgroup_order;
  }

  std::optional<Tower> run(const std::stop_token& stop) {
    if (!start()) return std::nullopt;
    if (problem_.flat) return finish();
    scan();
    // A long job will be spread over many cores, which the coordinator's own work holds up.
    serial_weight_ = std::min(2000.0, 1 + best_cost_ / 4);
    if (serial_weight_ > 1.1) scan();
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
  [[nodiscard]] double record_bytes() const {
    return 8.0 * static_cast<double>(ExplicitCrt::record_words(q_bits_));
  }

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
    const bool two_stages = problem_.request.algorithm == 2 && shape.split > 0;
    tower.split = two_stages ? shape.split : 0;
    const std::vector<Placed> placed = place(shape, sizes);
    tower.height_bits[1] = row_height(placed, sizes, tower.degrees, tower.degrees.size());
    if (two_stages) {
      tower.height_bits[0] = row_height(placed, sizes, tower.degrees, tower.split);
      tower.height_bits[1] += lg(m) + static_cast<double>(q_bits_);
    }
    for (double& bits : tower.height_bits) bits = std::ceil(bits);
    tower.seconds = price(tower);
    return tower;
  }

  [[nodiscard]] double price(const Tower& tower) const {
    const CostModel& model = problem_.model;
    const std::span<const uint32_t> degrees = tower.degrees;
    double seconds = serial_weight_ * model.descent(degrees, tower.split, problem_.request) +
                     model.preparation(problem_.presentation.generators);
    for (const Stage stage : {Stage::kOrbitTraces, Stage::kOrbitRows}) {
      const bool second = stage == Stage::kOrbitRows;
      if (!second && tower.split == 0) continue;
      const PhaseSeconds cost = model.reduction(degrees, tower.split, stage, q_bits_);
      const double primes =
          1 + (tower.height_bits[second ? 1 : 0] + kSpareBits) / problem_.primes.bits;
      // A job of more than some 20 seconds is likely to send its residues over a network.
      const auto residues = static_cast<double>(
          row_length(second ? degrees.subspan(tower.split) : degrees.first(tower.split)));
      seconds += primes * std::max(0.0, serial_weight_ - 6) * residues * kTransportSeconds;
      seconds +=
          primes * (enumeration_ + cost[Phase::kProducts] + serial_weight_ * cost[Phase::kCrt] +
                    (second ? problem_.primes.finding : 0));
    }
    if (problem_.request.algorithm == 1) return seconds;
    const uint64_t row =
        std::max(row_length(degrees.first(tower.split)), row_length(degrees.subspan(tower.split)));
    const double excess = record_bytes() * static_cast<double>(row) / allowance_;
    return excess > 1 ? seconds * (2 + excess) : seconds;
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
  size_t q_bits_;
  double enumeration_;
  ClassSizes largest_;
  std::vector<uint32_t> orders_;  ///< Of the axes.
  std::vector<Element> basis_;
  std::vector<Element> coordinates_;  ///< Of the listed classes.
  std::optional<uint64_t> forced_m_;
  double allowance_ = 0;
  double serial_weight_ = 1;
  Shape best_;
  double best_cost_ = 0;
};

}  // namespace

std::optional<Tower> choose_tower(const TowerProblem& problem, const std::stop_token& stop) {
  return Search(problem).run(stop);
}

}  // namespace cmcrt
