// How many primes go into one lease. Batches start small, because nothing is known of the worker;
// grow, so that calls cost little; and shrink near the end, so that all threads finish together.
#pragma once

#include <algorithm>
#include <cstdint>

namespace cmcrt {

struct BatchFacts {
  uint64_t lanes = 1;
  uint64_t largest_done = 0;     ///< The worker's largest finished batch of this round.
  double seconds_per_prime = 0;  ///< On this worker; 0 if unknown.
  uint64_t residue_count = 1;    ///< For each prime.
  uint64_t waiting = 0;          ///< Primes not handed out.
  uint64_t pool_threads = 1;     ///< Of all connected workers.
  uint64_t pair_words = 0;       ///< That go with each prime.
};

inline constexpr uint64_t kMaxBatchPrimes = 4'096;

/// At least 1, and a multiple of the lanes unless that many results would pass 256 MiB, or the
/// batch its part of a message.
constexpr uint64_t batch_size(const BatchFacts& facts) {
  constexpr uint64_t kUsualResidues = uint64_t{1} << 18;
  constexpr uint64_t kMostResidues = uint64_t{1} << 25;
  constexpr uint64_t kMostBatchWords = 26'000;  // The rest of a prime takes about 16.
  const uint64_t most =
      std::min(kMostResidues / facts.residue_count,
               facts.pair_words == 0 ? kMaxBatchPrimes : kMostBatchWords / (facts.pair_words + 16));
  if (most < facts.lanes) return std::max<uint64_t>(1, most);
  const uint64_t threads = std::max<uint64_t>(1, facts.pool_threads);
  uint64_t size = std::min({most, 2 * facts.largest_done, kUsualResidues / facts.residue_count,
                            facts.waiting / (4 * threads)});
  if (facts.seconds_per_prime > 0) {
    // A larger pool gets longer batches, which holds it near 100 reports a second; bench/service.py
    // measures what a report costs.
    const double seconds = std::clamp(0.01 * static_cast<double>(threads), 0.25, 10.0);
    size = static_cast<uint64_t>(
        std::min(static_cast<double>(size), seconds / facts.seconds_per_prime));
  }
  return std::max(facts.lanes, size - size % facts.lanes);
}

}  // namespace cmcrt
