#include "cli/output/report.h"

namespace cmcrt {
namespace {

// What the process costs before any work, mostly to load FLINT: `cmcrt curve -D -7 -q 23`.
constexpr double kStartSeconds = 0.007;
constexpr uint64_t kStartBytes = 9'000'000;

}  // namespace

Prediction predict(const Forecast& forecast, unsigned threads, Backend backend) {
  const double parallel = forecast.stage_seconds[0] + forecast.stage_seconds[1];
  return {.threads = threads,
          .backend = backend,
          .forecast = forecast,
          .seconds = kStartSeconds + forecast.seconds.total() - parallel + parallel / threads,
          .bytes = kStartBytes + forecast.coordinator_bytes + forecast.shared_bytes +
                   threads * forecast.thread_bytes};
}

}  // namespace cmcrt
