// Which results of a round are held until a second one agrees.
#pragma once

#include <cstdint>
#include <random>
#include <vector>

#include "service/server/lease.h"

namespace cmcrt {

/// How far a worker has been checked since it joined, over all jobs.
struct Trust {
  unsigned batches_on_probation = 2;
  uint64_t shards = 0;
};

class Sampler {
 public:
  explicit Sampler(const Round& round);

  /// For each of the `count` results of a batch, whether to hold it. Probation waits until someone
  /// else can check the worker, as its own second result would repeat a steady fault.
  std::vector<bool> choose(size_t count, Trust& trust, bool has_checker);

 private:
  double rate_;
  bool is_scan_;
  double allowance_;  ///< How many more primes probation may hold in whole batches.
  std::mt19937_64 random_;
};

}  // namespace cmcrt
