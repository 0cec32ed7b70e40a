#include "cli/output/job_progress.h"

namespace cmcrt {
namespace {

// The forecast counts for as much as this many seconds of measurement.
constexpr double kForecastWeight = 0.5;

}  // namespace

Progress JobProgress::of(const Job& job) {
  const JobState& state = job.state();
  const auto now = std::chrono::steady_clock::now();
  if (state.round != round_) {
    round_ = state.round;
    remaining_at_start_ = job.remaining();
    start_ = now;
    slowdown_at_start_ = slowdown_;
    forecast_ = forecast(state.request, state.schedule, backend_);
  }
  const bool first = job.plan()->stage == Stage::kOrbitTraces;
  const double per_prime =
      forecast_.stage_seconds[first ? 0 : 1] / threads_ / static_cast<double>(job.prime_count());
  const double expected = per_prime * static_cast<double>(remaining_at_start_ - job.remaining());
  slowdown_ =
      (std::chrono::duration<double>(now - start_).count() + kForecastWeight * slowdown_at_start_) /
      (expected + kForecastWeight);

  const double on_primes = per_prime * static_cast<double>(job.remaining()) +
                           (first ? forecast_.stage_seconds[1] / threads_ : 0);
  const double seconds_left = slowdown_ * on_primes + forecast_.seconds[Phase::kRoots];
  if (job.remaining() == 0)
    return {.stage = state.request.goal == Goal::kCurve ? "roots mod q" : "coefficients",
            .seconds_left = seconds_left};
  return {.stage = first                    ? "stage 1 of 2"
                   : job.plan()->split == 0 ? "stage 1 of 1"
                                            : "stage 2 of 2",
          .done = job.prime_count() - job.remaining(),
          .total = job.prime_count(),
          .seconds_left = seconds_left};
}

}  // namespace cmcrt
