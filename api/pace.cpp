#include "api/pace.h"

namespace cmcrt {

Pace::Pace(const Job& job, Backend backend, unsigned threads) : job_(job), threads_(threads) {
  const Forecast expected = forecast(job.state().problem, job.state().schedule, backend);
  const Stage stage = job.plan()->stage;
  const auto [first, second] = expected.stage_seconds;
  const double own = stage == Stage::kProbe         ? expected.probe_seconds
                     : stage == Stage::kOrbitTraces ? first
                                                    : second;
  seconds_per_prime_ = own / static_cast<double>(job.prime_count());
  later_primes_ = stage == Stage::kOrbitTraces ? second / seconds_per_prime_ : 0;
  final_seconds_ = expected.seconds[Phase::kRoots];
  remaining_.emplace_back(std::chrono::steady_clock::now(), job.remaining());
}

double Pace::primes_per_second() {
  const auto now = std::chrono::steady_clock::now();
  if (job_.remaining() > remaining_.back().second) remaining_.clear();  // Some were withdrawn.
  if (remaining_.empty() || job_.remaining() != remaining_.back().second)
    remaining_.emplace_back(now, job_.remaining());
  while (remaining_.size() > 8 && now - remaining_[1].first > std::chrono::seconds(30))
    remaining_.pop_front();
  const auto& [then, before] = remaining_.front();
  // The forecast counts for as much as half a second of measurement.
  const double weight = threads_ > 0 ? 0.5 : 0;
  const double seconds = std::chrono::duration<double>(now - then).count() + weight;
  const double primes =
      static_cast<double>(before - job_.remaining()) + weight * threads_ / seconds_per_prime_;
  return seconds > 0 ? primes / seconds : 0;
}

Progress Pace::progress() {
  if (job_.plan()->stage == Stage::kProbe) return {.stage = kSubfieldStage};
  if (job_.remaining() == 0) {
    return {.stage = job_.state().problem.goal == Goal::kCurve ? "roots mod q" : "coefficients",
            .seconds_left = final_seconds_};
  }
  Progress shown{stage_name(job_.plan()->stage_number(), job_.plan()->stage_count()),
                 job_.prime_count() - job_.remaining(), job_.prime_count()};
  if (const double rate = primes_per_second(); rate > 0)
    shown.seconds_left =
        (static_cast<double>(job_.remaining()) + later_primes_) / rate + final_seconds_;
  return shown;
}

Progress ScanPace::progress() const {
  Progress shown{kScanningStage, job_.covered(), job_.total()};
  if (shown.done > before_) {
    const double seconds =
        std::chrono::duration<double>(std::chrono::steady_clock::now() - began_).count();
    shown.seconds_left = seconds * static_cast<double>(shown.total - shown.done) /
                         static_cast<double>(shown.done - before_);
  }
  return shown;
}

}  // namespace cmcrt
