#include "service/server/delivery.h"

#include <algorithm>

#include "common/error.h"
#include "common/rpc/text.h"
#include "search/scan/scan_job.h"

namespace cmcrt {
namespace {

Fingerprint checked_print(const Lease& lease, size_t place, const Residues& residues) {
  const uint64_t p = lease.task.primes[place].p, count = lease.value_count(place);
  const auto refuse = [&](const std::string& what) {
    throw InputError("the result for p = " + std::to_string(p) + " " + what);
  };
  if (residues.p != p) refuse("names another prime");
  if (residues.values.size() != count) {
    refuse("has " + std::to_string(residues.values.size()) + " residues, but this stage has " +
           std::to_string(count));
  }
  const bool is_folded = lease.is_folded(place);
  if (residues.start >= p || (!is_folded && std::ranges::max(residues.values) >= p))
    refuse("is not reduced");
  if (is_folded) return {digest(bytes_of(residues.values))};
  return {digest(bytes_of(checksums(residues.values, lease.round->plan->lift.power)))};
}

}  // namespace

Delivery checked_delivery(const Lease& lease, Result result) {
  std::vector<Fingerprint> prints;
  if (lease.round->scan) {
    rows_of_hits(*lease.round->checker, lease.task.shard, result.found.hits);
    prints.push_back({digest(bytes_of(result.found.hits)), result.found.tally});
  }
  const size_t count = lease.task.primes.size();
  if (result.primes.size() != count) {
    throw InputError("the result has " + std::to_string(result.primes.size()) +
                     " primes, but the batch has " + std::to_string(count));
  }
  for (size_t i = 0; i < count; ++i) prints.push_back(checked_print(lease, i, result.primes[i]));
  if (result.fold.sums.size() != lease.fold_words() ||
      (lease.task.folding && !is_consistent(result, *lease.task.folding)))
    throw InputError("the result's fold does not agree with its checksums");
  for (size_t i = 0; i < count; ++i) {
    if (lease.is_folded(i)) result.primes[i].values.clear();
  }
  for (const double seconds : result.times.seconds) {
    if (!(seconds >= 0 && seconds < 1e9)) throw InputError("the result has an impossible time");
  }
  return {"", lease.indices, std::move(result), std::move(prints), nullptr};
}

}  // namespace cmcrt
