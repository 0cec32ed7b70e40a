#include "coordinator/planner/prime_list.h"

#include <algorithm>
#include <atomic>
#include <limits>
#include <mutex>

#include "common/work/team.h"

namespace cmcrt {
namespace {

constexpr double kNoCeiling = std::numeric_limits<double>::infinity();
constexpr unsigned kShares = 8;
constexpr uint64_t kPrimesBetweenReports = 2048;

Selection select_whole(const PrimeProblem& problem, const Share& share, double ceiling,
                       const std::stop_token& stop, const std::function<void()>& on_prime = {}) {
  for (const double limit : {ceiling, kNoCeiling}) {
    Selection selection = select_primes(problem, share, limit, stop, on_prime);
    if (selection.bits * static_cast<double>(share.count) >= problem.bits) return selection;
  }
  throw std::logic_error("there are too few CRT primes");
}

std::vector<CrtPrime> merged(const std::vector<Selection>& shares) {
  std::vector<std::pair<float, const CrtPrime*>> all;
  for (const Selection& share : shares) {
    for (size_t i = 0; i < share.primes.size(); ++i)
      all.emplace_back(share.rates[i], &share.primes[i]);
  }
  std::ranges::stable_sort(all, {}, [](const auto& entry) { return entry.first; });
  std::vector<CrtPrime> primes;
  primes.reserve(all.size());
  for (const auto& [rate, prime] : all) primes.push_back(*prime);
  return primes;
}

}  // namespace

std::vector<CrtPrime> choose_primes(const PrimeProblem& problem, const RunOptions& options) {
  const uint64_t stride = shares_for(problem, 500);
  if (stride < 16) return select_whole(problem, {}, kNoCeiling, options.stop).primes;
  // A sample shows which candidates are too dear to keep, which bounds the memory.
  const Selection sample = select_whole(problem, {stride}, kNoCeiling, options.stop);
  const double ceiling = 1.05 * std::ranges::max(sample.rates);
  const uint64_t expected = stride * sample.primes.size();

  std::mutex mutex;
  std::atomic<uint64_t> found = 0;
  const auto on_prime = [&] {
    if (++found % kPrimesBetweenReports != 0 || !options.on_progress) return;
    const std::lock_guard lock(mutex);
    options.on_progress({"planning", std::min(found.load(), expected), expected});
  };
  std::vector<Selection> shares(kShares);
  std::exception_ptr error;
  std::atomic<unsigned> next = 0;
  Team(std::clamp(options.threads, 1U, kShares)).run([&](unsigned /*part*/) {
    try {
      for (unsigned i = next++; i < kShares; i = next++)
        shares[i] = select_whole(problem, {kShares, i}, ceiling, options.stop, on_prime);
    } catch (...) {
      next = kShares;
      const std::lock_guard lock(mutex);
      error = std::current_exception();
    }
  });
  if (error) std::rethrow_exception(error);
  return merged(shares);
}

}  // namespace cmcrt
