#include "coordinator/planner/prime_list.h"

#include <algorithm>
#include <atomic>
#include <limits>
#include <mutex>

#include "common/work/team.h"

namespace cmcrt {
namespace {

constexpr double kNoCeiling = std::numeric_limits<double>::infinity();
constexpr unsigned kSlices = 8;
constexpr uint64_t kPrimesBetweenReports = 2048;

Selection select_whole(const PrimeProblem& problem, const Slice& slice, double ceiling,
                       const std::stop_token& stop, const std::function<void()>& on_prime = {}) {
  for (const double limit : {ceiling, kNoCeiling}) {
    Selection selection = select_primes(problem, slice, limit, stop, on_prime);
    if (selection.bits * static_cast<double>(slice.count) >= problem.bits) return selection;
  }
  throw std::logic_error("there are too few CRT primes");
}

std::vector<CrtPrime> merged(const std::vector<Selection>& slices) {
  std::vector<std::pair<float, const CrtPrime*>> all;
  for (const Selection& slice : slices) {
    for (size_t i = 0; i < slice.primes.size(); ++i)
      all.emplace_back(slice.rates[i], &slice.primes[i]);
  }
  std::ranges::stable_sort(all, {}, [](const auto& entry) { return entry.first; });
  std::vector<CrtPrime> primes;
  primes.reserve(all.size());
  for (const auto& [rate, prime] : all) primes.push_back(*prime);
  return primes;
}

}  // namespace

std::vector<CrtPrime> choose_primes(const PrimeProblem& problem, const RunOptions& options) {
  const uint64_t stride = slices_for(problem, 500);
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
  std::vector<Selection> slices(kSlices);
  std::exception_ptr error;
  std::atomic<unsigned> next = 0;
  Team(std::clamp(options.threads, 1U, kSlices)).run([&](unsigned /*part*/) {
    try {
      for (unsigned i = next++; i < kSlices; i = next++)
        slices[i] = select_whole(problem, {kSlices, i}, ceiling, options.stop, on_prime);
    } catch (...) {
      next = kSlices;
      const std::lock_guard lock(mutex);
      error = std::current_exception();
    }
  });
  if (error) std::rethrow_exception(error);
  return merged(slices);
}

}  // namespace cmcrt
