#include "service/server/sampler.h"

#include <algorithm>

namespace cmcrt {

Sampler::Sampler(const Round& round)
    : rate_(round.check_rate),
      is_scan_(round.scan != nullptr),
      allowance_(std::max(64.0, 0.005 * static_cast<double>(round.counted.size()))),
      random_(round.plan_id) {}

std::vector<bool> Sampler::choose(size_t count, Trust& trust, bool has_checker) {
  std::vector<bool> held(count);
  if (rate_ == 0) return held;
  // No check at its end covers a scan, so there the rate only sinks to the usual one, as 4 / n.
  const double chance =
      is_scan_ ? std::max(rate_, 4 / (3 + static_cast<double>(++trust.shards))) : rate_;
  // Single primes, as a fault that spoils a batch shows in any one of them.
  std::bernoulli_distribution is_chosen(chance);
  for (size_t i = 0; i < count; ++i) held[i] = is_chosen(random_);
  if (trust.batches_on_probation == 0 || !has_checker) return held;
  --trust.batches_on_probation;
  held[random_() % count] = true;
  // A thousand new workers would otherwise do much of a short job twice.
  if (allowance_ > 0) held.assign(count, true);
  allowance_ -= static_cast<double>(count);
  return held;
}

}  // namespace cmcrt
