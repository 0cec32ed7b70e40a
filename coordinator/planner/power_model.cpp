// The counts follow the kernels' loops, and the other numbers are set by BM_Primes in
// bench/kernels.cpp.
#include "coordinator/planner/power_model.h"

#include <algorithm>
#include <bit>

#include "common/work/lift.h"
#include "coordinator/choice/repeatable_math.h"
#include "coordinator/choice/torsor.h"
#include "coordinator/crt/crt.h"

namespace cmcrt {
namespace {

constexpr double kNano = 1e-9;
/// Halves to enter a loop over digits, and to leave it.
constexpr double kLoop = 5;

}  // namespace

PowerModel::PowerModel(const Core& core, double prime_bits, const Plan& plan)
    : plan_(plan), bits_(prime_bits), k_(plan.lift.power) {
  uint32_t terms = 3 * plan.lift.power + 4;
  for (size_t g = 0; g < plan.linked_generators(); ++g)
    terms =
        std::max(terms, lift_terms(plan.invariant, plan.lift.generators[g].ell, plan.lift.power));
  const double room = prime_bits + lg(std::max(16U, terms));
  const bool on_lanes = prime_bits < core.lane_bits;
  const std::array<Speed, 2>& speeds = on_lanes ? core.vector : core.portable;
  const bool is_wide = room >= (!on_lanes ? 62 : core.lanes == 8 ? 49 : 50);
  lanes_ = on_lanes ? core.lanes : 1;
  transform_bits_ = on_lanes ? 46 : 56;
  lazy_half_ = speeds[0].half * kNano;
  // With IFMA a wide product is a narrow one, and only its digit costs more.
  half_ = is_wide && lanes_ != 8 ? speeds[1].half * kNano : lazy_half_;
  digit_ = !is_wide ? 8 : lanes_ == 8 ? 20 : lanes_ == 4 ? 8 : 30;
}

double PowerModel::step(uint32_t ell, double digits) const {
  const double n = modular_degree(plan_.invariant, ell);
  const double terms = plan_.invariant.is_weber() ? n * n / 24 + 2 : n * n;
  const double rows = std::min(n, terms), powers = std::min(n - 1, 1.5 * terms);
  const double coefficient_bits = 10 * (n - 1) * lg(n - 1) / height_factor(plan_.invariant);
  // A large coefficient has several digits, and each meets fewer of the power's.
  const double length = std::min(digits, 0.5 + 0.8 * coefficient_bits / bits_);
  const double products = coefficient_bits + bits_ < 51
                              ? 1.2 * digits
                              : 2.2 * std::max(1.0, length) * (digits + 1.5 - length / 2);
  const double evaluation = terms * products + rows * digits * (digit_ + 3);
  const double root = digits * (powers * (0.8 * digits + digit_ + 14 + kLoop) +
                                rows * (1.1 * digits + 3 + kLoop) + 3 * digit_ + 20);
  const double cache = 1 + std::clamp((n * digits - 100) / 600, 0.0, 0.4);  // Past the first.
  return (0.92 * cache * (evaluation + root) + 3.5 * terms + 45 * n) * half_;
}

double PowerModel::loop_step(uint32_t ell) const {
  double seconds = 0;
  for (uint32_t digits = plan_.lift.power; digits > 1; digits = (digits + 1) / 2)
    seconds += 2 * step(ell, digits);
  return seconds;
}

double PowerModel::pass() const {
  const Lift& lift = plan_.lift;
  const auto linked = std::span(lift.generators).first(plan_.linked_generators());
  auto paths = static_cast<double>(plan_.degree());
  double seconds = 0, loop = 3e-6 * lg(2 * k_);
  for (size_t g = 0; g < linked.size(); ++g) {
    const auto [ell, steps] = std::pair(linked[g].ell, linked[g].steps);
    paths /= steps;
    // A path takes both ways together, and begins with the powers of its seed and an inversion.
    seconds += paths * ((steps - steps % 2 + 1) * step(ell, k_) + 40 * bits_ * half_);
    const double degree = modular_degree(plan_.invariant, ell);
    seconds += degree * degree * 10 * kNano;
    loop += lift.loop[g] * loop_step(ell);
  }
  return linked.empty() ? 0 : seconds + paths * loop;
}

double PowerModel::dot(double terms) const {
  const double loops = k_ > 3 ? kLoop : 0.8;  // Fewer digits have loops of their own.
  return terms * (1.05 * k_ * (k_ + 1) + 0.5 * loops) + k_ * (digit_ + 2) + 4 * loops;
}

double PowerModel::from_roots(uint64_t n) const {
  if (n == 1) return 5 * k_;
  const uint64_t na = first_factor_degree(n), nb = n - na;
  const double below = na == nb ? 2 * from_roots(na) : from_roots(na) + from_roots(nb);
  const auto size = static_cast<double>(n);
  if (n < least_transform_degree(plan_.lift.power))
    return below + size * dot(static_cast<double>(na * nb) / size);
  const auto primes = static_cast<double>(transform_prime_count(
      static_cast<uint64_t>(two_to(bits_)), plan_.lift.power, n, transform_bits_));
  // Long transforms leave the caches.
  const double butterflies = 1.5 * lg(size) * (3.6 + std::max(0.0, lg(size) - 11) * 0.25);
  // Past the last cache each pass waits for memory; set by bench/projection.cpp.
  const double memory = 1 + 0.4 * std::max(0.0, lg(size * lanes_) - 17);
  const double lazy = memory * primes * (butterflies + 2.2 * k_ + 30) * lazy_half_ / half_;
  return below + size * (lazy + k_ * (2.2 * (primes + 1) + 18));
}

double PowerModel::row(std::span<const uint32_t> levels) const {
  const double r = levels.front();
  if (levels.size() == 1) return from_roots(levels.front());
  const auto length = static_cast<double>(row_length(levels.subspan(1)));
  return r * row(levels.subspan(1)) + from_roots(levels.front()) + r * (r - 1) * dot(1) +
         length * ((r - 1) * dot(r) + k_ * (r + digit_));
}

PhaseSeconds PowerModel::stage(Stage stage, size_t q_bits) const {
  const std::span<const uint32_t> above = plan_.levels_of(Stage::kOrbitTraces);
  const auto top = static_cast<double>(plan_.subfield_degree());
  const auto m = static_cast<double>(plan_.orbit_count()), h = static_cast<double>(plan_.degree());
  const auto residues = static_cast<double>(plan_.residue_count(stage));
  PhaseSeconds cost;
  cost[Phase::kLift] = pass();
  double halves = h * (k_ == 1 ? 15 : 0);
  if (k_ > 1 && m > 1) cost[Phase::kLift] += h * k_ * 4 * half_;
  if (stage == Stage::kOrbitTraces) {
    halves += top * row(above) + (top > 1 ? top * residues * dot(1) : 0);
  } else if (stage == Stage::kOrbitRows) {
    halves += m * row(plan_.levels_of(stage));
    for (const uint32_t r : above) halves += 2 * m * r * dot(1);
    if (m > 1) halves += m * (residues * dot(1) + static_cast<double>(q_bits) * k_ / top);
    if (k_ > 1) {
      const auto held = static_cast<double>(orbits_held(plan_));
      cost[Phase::kLift] += h * (1 - held / m) * 1.3 * step(plan_.lift.generators[0].ell, k_);
      cost[Phase::kLift] += h * held / m * k_ * 0.6 * kNano;  // Through memory.
    }
  }
  cost[Phase::kProducts] = halves * half_ + residues * k_ * 1.2 * kNano;
  const CrtShape shape{1, plan_.lift.power, static_cast<size_t>(bits_) + 1};
  const auto words =
      static_cast<double>(q_bits == 0 ? 6 : crt_record_words(shape, Integer(1) << (q_bits - 1)));
  const bool on_limbs = lanes_ == 8 && q_bits != 0;
  const double factors = 2 * bits_ < (on_limbs ? 52 : 58) && q_bits != 0 ? std::ceil(k_ / 2) : k_;
  const double each = on_limbs ? words * (0.15 + 0.05 * factors) : 0.3 * factors * (words - 4);
  cost[Phase::kCrt] = (residues * (1 + 0.5 * k_ + each) + 1000 * k_) * kNano;
  return cost;
}

uint64_t PowerModel::thread_bytes() const {
  const uint64_t k = plan_.lift.power, widest = std::ranges::max(plan_.tower);
  const uint64_t row = plan_.longest_row();
  // The result, what the task returns, the row in hand, and a copy for a level of high degree.
  const auto is_high = [](uint32_t r) { return r > 13; };
  const uint64_t rows = (plan_.split > 0 ? 3 : 2) +
                        (std::any_of(plan_.tower.begin(), plan_.tower.end() - 1, is_high) ? 1 : 0);
  uint64_t elements =
      orbits_held(plan_) * plan_.subgroup_order() + rows * row + 4 * plan_.orbit_count();
  for (size_t g = 1; g < plan_.linked_generators(); ++g) elements += plan_.lift.generators[g].steps;
  uint64_t entries = plan_.degree() + k * elements, twiddles = 0;
  if (widest >= least_transform_degree(k)) {
    const uint64_t primes =
        transform_prime_count(static_cast<uint64_t>(two_to(bits_)), k, widest, transform_bits_);
    entries += (primes + 1) * std::bit_ceil(widest);
    twiddles = primes * std::bit_ceil(widest);
  }
  // A task has at least four primes.
  return 8 * (lanes_ * entries + twiddles + (lanes_ < 4 ? 3 * k * row : 0));
}

}  // namespace cmcrt
