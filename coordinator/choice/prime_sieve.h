// The numbers p = (t^2 - v^2 D) / 4 that can serve a plan as CRT primes, a block of t at a time.
#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "common/work/task.h"

namespace cmcrt {

class PrimeSieve {
 public:
  /// A block has this many t, which are 2 apart.
  static constexpr uint64_t kBlock = 64;

  /// The candidates with one v.
  struct Series {
    uint32_t v;
    uint32_t first_t;
    double curves;  ///< H(v^2 D) / h.
  };

  /// The plan's tower is not used. The primes avoid the factors of the modulus, unless it is 0.
  /// Both must outlive the sieve.
  PrimeSieve(const Plan& plan, const Integer& modulus);

  [[nodiscard]] const std::vector<Series>& series() const { return series_; }
  /// p is past kMaxCrtPrime if it would overflow.
  [[nodiscard]] CrtPrime candidate(uint64_t t, size_t series) const;
  [[nodiscard]] bool has_block(uint64_t first, size_t series) const {
    return candidate(first + 2 * kBlock, series).p <= kMaxCrtPrime;
  }
  /// The candidates of a block that have no small factor.
  [[nodiscard]] std::vector<CrtPrime> survivors(uint64_t first, size_t series) const;
  /// Whether a survivor is a prime that serves.
  [[nodiscard]] bool serves(const CrtPrime& survivor) const;

 private:
  const Plan& plan_;
  const Integer& modulus_;
  std::vector<std::pair<uint32_t, std::optional<uint64_t>>> roots_;  ///< ell, and a root of D.
  std::vector<Series> series_;
};

/// A survivor, or a block that is not yet sieved, in a search for the cheapest primes.
struct RatedCandidate {
  double rate;  ///< Seconds for each bit; for a block, the least that it is likely to hold.
  uint32_t t;
  uint16_t series;
  bool is_block;

  auto operator<=>(const RatedCandidate&) const = default;  // NOLINT(modernize-use-nullptr)
};

}  // namespace cmcrt
