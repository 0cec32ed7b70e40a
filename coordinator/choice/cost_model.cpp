// Work is counted in halves of a product: an unreduced product is 2, and a reduction 2 more. The
// other numbers are counts of operations in the kernels of commit 22617a0, or were fitted to its
// bench/kernels.cpp; none of them may be fitted again.
#include "coordinator/choice/cost_model.h"

#include <algorithm>
#include <bit>

#include "common/arith/word.h"
#include "coordinator/choice/galois_group.h"
#include "coordinator/choice/repeatable_math.h"
#include "coordinator/roots/root_finder.h"

namespace cmcrt {
namespace {

constexpr double kNano = 1e-9;
constexpr double kMicro = 1e-6;

/// The degree of Psi in the invariant, and in j.
std::pair<double, double> relation_degrees(Invariant invariant) {
  if (invariant.is_weber()) return {72, 1};
  const double divisors = 1 << factor(invariant.level).size();
  return {height_factor(invariant) * divisors, divisors};
}

/// A product modulo q.
double big_product(size_t q_bits) {
  const double words = static_cast<double>(q_bits) / 64;
  return (20 + 1.1 * words * std::min(words, 5.5 * std::sqrt(words))) * kNano;
}

}  // namespace

double typical_prime_bits(int64_t D) { return lg(static_cast<double>(4096 - D)); }

frozen::ProductTime CostModel::speed(double prime_bits, unsigned terms) {
  const double room = prime_bits + lg(terms);
  const auto found = prime_bits < frozen::kLaneBits ? frozen::kOnLanes[room < 50 ? 0 : 1]
                                                    : frozen::kOnWords[room < 62 ? 0 : 1];
  return {found.half * kNano, found.chained * kNano};
}

CostModel::CostModel(double prime_bits, Invariant invariant)
    : bits_(prime_bits), invariant_(invariant), speed_(speed(prime_bits, 16)) {
  const auto [degree, j_degree] = relation_degrees(invariant);
  lift_ = invariant == kJ
              ? 0
              : frobenius(degree) * speed(prime_bits, static_cast<unsigned>(degree)).half +
                    degree * j_degree * 30 * kNano + j_degree * j_degree * 0.5 * kMicro;
}

double CostModel::evaluation(uint32_t ell) const {
  const double n = ell + 1;
  // Coefficients that leave room in a word cost half as much.
  const bool small = bits_ + 10 * ell * lg(ell) / height_factor(invariant_) < 50;
  return 7 * n + (small ? 1.2 : 2) * n * n / (invariant_.is_weber() ? 24 : 1);
}

double CostModel::frobenius(double degree) const {
  return (bits_ - lg(degree)) * (3 * degree + 10) * degree + 9 * degree * degree;
}

double CostModel::curve_search(double products, uint32_t v) const {
  double climb = 0;
  for (const uint32_t ell : kVolcanoPrimes) {
    const double depth = valuation(v, ell);
    climb += depth * depth * ell * (ell + 1) * 0.8 * kMicro;
  }
  // The queues must fill once, and a hit must be confirmed.
  const double overhead = 70 * bits_ * 4 * frozen::kLanes;
  return search(products + overhead) + climb + lift_ + 3 * kMicro;
}

double CostModel::grid_point(uint32_t ell1, uint32_t ell2) const {
  const double low = std::min(ell1, ell2) + 1, high = std::max(ell1, ell2) + 1;
  const double remainder = 2 * (high - low + 1) * low + 3 * high;
  const double euclid = 4.25 * (low - 1) * (low - 2) + 15 * (low - 2);
  return (evaluation(ell1) + evaluation(ell2) + remainder + euclid + 130) * speed_.half;
}

double CostModel::walk(uint32_t ell, double steps) const {
  const double work = evaluation(ell) + frobenius(ell);
  const double step = 2 * work * speed_.half + (4 * bits_ + 3 * ell) * speed_.chained;
  return 2 * kMicro + std::max(0.6, steps - 0.4) * step;
}

PhaseSeconds CostModel::enumeration(std::span<const Generator> generators, const Tile& tile) const {
  PhaseSeconds cost;
  for (const Generator& generator : generators) {
    cost[Phase::kAxes] += evaluation(generator.ell) * 2 * kNano;  // Reducing Phi modulo p.
  }
  if (tile.width == 0) {
    double walks = 1;
    for (size_t g = generators.size(); g-- > 0; walks *= generators[g].steps) {
      cost[Phase::kAxes] += walks * walk(generators[g].ell, std::floor(generators[g].steps / 2.0));
    }
    return cost;
  }
  const double width = tile.width, rise = tile.rise, height = tile.height;
  const double walked = tile.wraps ? rise : std::max(rise, height - 1);
  cost[Phase::kAxes] +=
      walk(generators[0].ell, std::ceil(width / 2)) + walk(generators[1].ell, walked);
  const double point = grid_point(generators[0].ell, generators[1].ell);
  const double waves = tile.wraps ? height * std::max(width, rise) / rise : width + height;
  // A wave pays for an inversion, and for the empty parts of its last pack.
  const double all_waves = waves * (1.25 * bits_ * speed_.chained + 1.5 * point);
  double size = static_cast<double>(generators[0].steps) * generators[1].steps;
  cost[Phase::kGrid] = size * point + all_waves;
  for (const Generator& generator : generators.subspan(2)) {
    const double layers = generator.steps - 1;
    const double seam = width * grid_point(generators[0].ell, generator.ell) +
                        walked * grid_point(generators[1].ell, generator.ell);
    cost[Phase::kAxes] += walk(generator.ell, generator.steps);
    cost[Phase::kGrid] += layers * size * point + (layers + 2) * seam + all_waves;
    size *= generator.steps;
  }
  return cost;
}

double CostModel::from_roots(double n) const {
  if (n < 2) return 0;
  const double karatsuba = n * (n <= 32 ? n + 16 * lg(n) : 9 * two_to(0.585 * lg(n)) + 6 * lg(n));
  const double by_transform = n * (500 + 30 * (lg(n) * lg(n) - 75));
  return (n < 800 ? karatsuba : by_transform) * 0.8 * speed_.half;
}

PhaseSeconds CostModel::reduction(std::span<const uint32_t> tower, size_t split, Stage stage,
                                  size_t q_bits) const {
  const bool first = stage == Stage::kOrbitTraces;
  const auto levels = first ? tower.first(split) : tower.subspan(split);
  double m = 1, degree = 1;
  for (size_t t = 0; t < tower.size(); ++t) {
    degree *= tower[t];
    if (t < split) m *= tower[t];
  }
  double halves = 12 * degree;
  double seconds = 0;
  double orbits = 1;
  for (size_t t = 0; t < (first ? split : tower.size()); orbits *= tower[t++]) {
    const double r = tower[t];
    seconds += orbits * (from_roots(r) + 20 * speed_.chained);
    if (!first && t < split) {
      halves += 8 * r * (m + orbits * r);
    } else if (const auto below = levels.subspan(t + 1 - (first ? 0 : split)); !below.empty()) {
      halves +=
          orbits * r * (8 * r + (4.5 * r + 10) * static_cast<double>(decomposition_length(below)));
    }
  }
  const auto residues = static_cast<double>(decomposition_length(levels));
  if (!first && split > 0) {
    halves += 16 * degree + 8 * m * residues;
    seconds += m * (10 + static_cast<double>(q_bits) / 64) * kNano;
  }
  PhaseSeconds cost;
  cost[Phase::kProducts] = seconds + halves * speed_.half + residues * 1.5 * kNano;
  cost[Phase::kCrt] =
      residues * (1.5 + 0.4 * static_cast<double>(frozen::record_words(q_bits))) * kNano +
      1.5 * kMicro;
  return cost;
}

double CostModel::relation(uint32_t ell) const {
  if (ell == 0 && invariant_.is_weber()) return 0;
  const double n = ell == 0 ? relation_degrees(invariant_).first : ell;
  const double bits = 32 + (ell == 0 ? 2.5 * n : 10 * n * lg(n) / height_factor(invariant_));
  const double lanes = frozen::kLanes;
  const double primes = std::ceil(bits / 50 / lanes) * lanes;
  const double length = ell == 0 ? n : n * n / (invariant_.is_weber() ? 24 : 1);
  const double powers = 40 * n * (length + 2) * lg(2 * length + 4);
  const double sums =
      ell == 0 ? 30 * n * n : n * n * n * (invariant_.is_weber() ? 50 + 1.2 * n : 10 + 1.7 * n);
  return primes * (powers + sums) * speed(48, 16).half + 20 * kMicro;
}

double CostModel::preparation(std::span<const Generator> generators) const {
  double seconds = relation(0);
  double size = 1;
  for (const Generator& generator : generators) {
    seconds += relation(generator.ell);
    size *= generator.steps;
  }
  return seconds + size * 40 * kNano;
}

double CostModel::root(double degree, const Integer& q) {
  const size_t q_bits = bit_length(q);
  const auto bits = static_cast<double>(q_bits);
  double seconds = 0;
  for (; degree > 2.2;
       degree /= 1.1 * static_cast<double>(splitting_divisor(q, static_cast<uint64_t>(degree)))) {
    double gcd =
        big_product(q_bits) * degree * std::min(1.5 * degree + 40, 9 * lg(degree) * lg(degree));
    if (q_bits > frozen::kMostLaneRootBits) {
      seconds += gcd + bits * big_product(q_bits) * degree * (3 + lg(degree));
      continue;
    }
    const auto primes = static_cast<double>(frozen::residue_primes(q_bits));
    const auto size =
        static_cast<double>(2 * std::bit_ceil(static_cast<uint64_t>(std::lround(degree))));
    const double halves =
        primes * (size * (14 * lg(size) + 20) + 3 * (degree + 2) * (2 * primes + 40));
    const double half = speed(48, 16).half;
    if (degree >= frozen::kLeastLaneGcd && degree <= frozen::kMostLaneGcd)
      gcd = degree * (50 * big_product(q_bits) + degree * primes * (primes + 25) * half);
    seconds += gcd + bits * halves * half;
  }
  return seconds + (degree > 1.2 ? 1.5 * bits * big_product(q_bits) : 0);
}

double CostModel::descent(std::span<const uint32_t> tower, size_t split,
                          const Problem& problem) const {
  const auto residues = static_cast<double>(decomposition_length(tower.first(split)) +
                                            decomposition_length(tower.subspan(split)));
  double seconds = residues * 0.4 * kMicro;
  if (problem.goal != Goal::kCurve)
    return seconds + residues * big_product(bit_length(problem.crt_modulus()));
  for (const auto& [q, trace] : problem.fields) {
    const size_t q_bits = bit_length(q);
    seconds += root(relation_degrees(invariant_).second, q) +
               (16 * static_cast<double>(q_bits) + 2 * residues) * big_product(q_bits);
    for (const uint32_t degree : tower) {
      const auto [entry, is_new] = roots_.try_emplace({degree, q});
      if (is_new) entry->second = root(degree, q);
      seconds += entry->second;
    }
  }
  return seconds;
}

}  // namespace cmcrt
