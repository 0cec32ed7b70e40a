#include "service/server/throughput.h"

#include <utility>

namespace cmcrt {

void Throughput::note(uint64_t total, Clock::time_point now) {
  const std::lock_guard lock(mutex_);
  const double seconds = std::chrono::duration<double>(now - last_).count();
  if (seconds < length_) return;
  last_ = now;
  spans_.push_back({seconds, total - std::exchange(total_, total)});
  if (spans_.size() < kMostSpans) return;
  if (length_ >= kLongestSpan) {
    spans_.erase(spans_.begin());
    return;
  }
  length_ *= 2;
  for (size_t i = 0; i < kMostSpans / 2; ++i) {
    const Span first = spans_[2 * i], second = spans_[2 * i + 1];
    spans_[i] = {first.seconds + second.seconds, first.results + second.results};
  }
  spans_.resize(kMostSpans / 2);
}

std::vector<Throughput::Span> Throughput::spans() const {
  const std::lock_guard lock(mutex_);
  return spans_;
}

}  // namespace cmcrt
