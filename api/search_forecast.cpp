// The forecast of a search, from the time that a sample of it takes on this machine.
#include <chrono>
#include <cmath>

#include "api/driver.h"
#include "search/scan/constructions.h"

namespace cmcrt {
namespace {

/// Seconds for each |D|, at that place of the range.
double pace_near(const Scanner& scanner, Interval range, uint64_t place,
                 const std::stop_token& stop) {
  constexpr double kSampleSeconds = 0.04, kMostSampleSeconds = 0.6;
  std::ignore = scanner.scan({place, place}, stop);  // This builds the tables.
  for (uint64_t width = 1 << 12;; width *= 2) {
    const Interval sample{place - std::min(width, place - range.first), place};
    const auto began = std::chrono::steady_clock::now();
    std::ignore = scanner.scan(sample, stop);
    const double seconds =
        std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
    // A shard's set-up grows as sqrt|D|, and a sample should be wide enough to spread it.
    if (sample.first == range.first || seconds > kMostSampleSeconds ||
        (seconds > kSampleSeconds && width * width / 64 > place))
      return seconds / static_cast<double>(sample.size());
  }
}

}  // namespace

SearchForecast plan_search(const SearchRequest& request, const RunOptions& options) {
  constexpr uint64_t kStartBytes = 9'000'000;
  SearchForecast forecast{.range = request.range,
                          .threads = options.threads,
                          .backend = options.backend,
                          .bytes = kStartBytes};
  if (!request.scan.family->is_scanned()) {
    forecast.seconds = forecast.cpu_seconds = construction_seconds(request, options.stop);
    return forecast;
  }
  ScanState none;
  forecast.shards = ScanJob(request, none, {}).shards().size();
  const Interval& range = request.range;
  const double pace = pace_near(*make_scanner(request.scan, options.backend), range,
                                range.first + range.size() / 2, options.stop);
  forecast.cpu_seconds = pace * static_cast<double>(range.size());
  forecast.seconds = forecast.cpu_seconds /
                     static_cast<double>(std::min<uint64_t>(options.threads, forecast.shards));
  // The primes up to twice sqrt|D|, with a root for half of them; the further roots; and a segment
  // of each thread's sieve.
  const double root = 2 * std::sqrt(static_cast<double>(range.last)) + 256,
               primes = root / (std::log(root) - 1);
  const double root_bytes =
      8.0 * static_cast<double>(bit_length(request.scan.q)) / traits_of(options.backend).limb_bits;
  const double segment = std::clamp(2 * primes, 0x1p15, 0x1p20);
  const bool of_field = request.scan.family->construction == Construction::kOneField;
  forecast.bytes += static_cast<uint64_t>(
      of_field ? primes * (28 + root_bytes / 2) + 4 * std::min(64 * root, 0x1p22) +
                     options.threads * (40 * segment + 2 * primes)
               : options.threads * 1e6);
  return forecast;
}

}  // namespace cmcrt
