#include "coordinator/subfield/orbit_heights.h"

#include <algorithm>
#include <numeric>

#include "coordinator/choice/repeatable_math.h"

namespace cmcrt {

OrbitHeights::OrbitHeights(const GaloisGroup& galois, const Plan& plan, const std::stop_token& stop)
    : plan_(plan), sizes_(class_sizes(galois, stop)) {
  const std::vector<uint32_t> codes = plan.class_codes();
  std::vector<uint32_t> numbers(codes.size());
  for (size_t number = 0; number < codes.size(); ++number) numbers[codes[number]] = number;
  for (size_t i = 0; i < sizes_.classes.size(); ++i)
    placed_.push_back({numbers[galois.group().code(sizes_.classes[i])], sizes_.bits[i]});
  std::ranges::sort(placed_, {}, &Placed::number);
}

const std::vector<double>& OrbitHeights::decompositions(size_t levels, size_t end) const {
  const uint64_t count = plan_.orbits_at(levels), size = plan_.degree() / count;
  std::vector<double>& bounds = known_[{levels, end}];
  for (auto first = placed_.begin(); bounds.size() < count;) {
    const auto last = std::ranges::lower_bound(first, placed_.end(), (bounds.size() + 1) * size, {},
                                               &Placed::number);
    bounds.push_back(decomposition_height({first, last}, sizes_,
                                          std::span(plan_.tower).subspan(levels), end - levels));
    first = last;
  }
  return bounds;
}

std::vector<double> OrbitHeights::largest_values(size_t levels) const {
  std::vector<double> largest(plan_.orbits_at(levels));
  const uint64_t size = plan_.degree() / largest.size();
  for (const auto& [number, bits] : placed_)
    largest[number / size] = std::max(largest[number / size], bits);
  return largest;
}

std::array<double, 2> stage_heights(const OrbitHeights& heights, const Plan& plan,
                                    std::span<const double> factor_bits, size_t q_bits) {
  const auto bound = [&](size_t end) {
    std::vector<double> bits = heights.decompositions(plan.subfield_levels, end);
    for (size_t i = 0; i < bits.size(); ++i) bits[i] += factor_bits[i];
    return std::ceil(std::ranges::max(bits) + lg(static_cast<double>(plan.orbit_count())));
  };
  const double whole = bound(plan.tower.size());
  if (plan.stage_count() == 1) return {0, whole};
  return {bound(plan.split), whole + static_cast<double>(q_bits)};  // With the weights of stage 2.
}

std::vector<double> evening_bits(std::vector<double> bounds) {
  const double mean =
      std::accumulate(bounds.begin(), bounds.end(), 0.0) / static_cast<double>(bounds.size());
  for (double& bits : bounds) bits = mean - bits;
  return bounds;
}

}  // namespace cmcrt
