#include "coordinator/choice/tower_price.h"

#include <algorithm>

namespace cmcrt {

/// A coordinator's time to receive one residue.
constexpr double kTransportSeconds = 50e-9;

TowerPrice::TowerPrice(const TowerProblem& problem)
    : problem_(problem),
      q_bits_(bit_length(problem.job.crt_modulus())),
      record_bytes_(8.0 * static_cast<double>(frozen::record_words(q_bits_))),
      enumeration_(
          problem.model.enumeration(problem.presentation.generators, problem.presentation.tile)
              .total()) {
  const uint64_t degree = problem.group.order();
  uint64_t root = 1;
  for (uint64_t d = 2; d * d <= degree; ++d) root = degree % d == 0 ? d : root;
  const uint64_t least_decomposition = degree / root;
  allowance_ =
      std::max(kCrtByteAllowance, 4 * record_bytes_ * static_cast<double>(least_decomposition));
}

double TowerPrice::operator()(const Tower& tower) const {
  const CostModel& model = problem_.model;
  const std::span<const uint32_t> degrees = tower.degrees;
  double seconds = serial_weight * model.descent(degrees, tower.split, problem_.job) +
                   model.preparation(problem_.presentation.generators);
  for (const Stage stage : {Stage::kOrbitTraces, Stage::kOrbitPolynomial}) {
    const bool second = stage == Stage::kOrbitPolynomial;
    if (!second && tower.split == 0) continue;
    const PhaseSeconds cost = model.reduction(degrees, tower.split, stage, q_bits_);
    const double primes =
        1 + (tower.height_bits[second ? 1 : 0] + frozen::kSpareBits) / problem_.primes.bits;
    // A job of more than some 20 seconds is likely to send its residues over a network.
    const auto residues = static_cast<double>(
        decomposition_length(second ? degrees.subspan(tower.split) : degrees.first(tower.split)));
    seconds += primes * std::max(0.0, serial_weight - 6) * residues * kTransportSeconds;
    seconds += primes * (enumeration_ + cost[Phase::kProducts] + serial_weight * cost[Phase::kCrt] +
                         (second ? problem_.primes.curve_search : 0));
  }
  if (problem_.job.method.algorithm == 1) return seconds;
  const uint64_t decomposition = std::max(decomposition_length(degrees.first(tower.split)),
                                          decomposition_length(degrees.subspan(tower.split)));
  const double excess = record_bytes_ * static_cast<double>(decomposition) / allowance_;
  return excess > 1 ? seconds * (2 + excess) : seconds;
}

}  // namespace cmcrt
