#include "common/work/team.h"

#include <chrono>
#include <exception>

namespace cmcrt {
namespace {

/// Returns the value once it is no longer `old`.
uint32_t await_change(const std::atomic<uint32_t>& value, uint32_t old) {
  const auto end = std::chrono::steady_clock::now() + std::chrono::microseconds(200);
  while (value.load() == old && std::chrono::steady_clock::now() < end) continue;
  value.wait(old);
  return value.load();
}

}  // namespace

Team::Team(unsigned size) : parts_(size) {
  try {
    for (unsigned part = 1; part < size; ++part)
      helpers_.emplace_back([this, part] { help(part); });
  } catch (const std::exception&) {
    // Fewer will do.
  }
}

Team::~Team() {
  ending_ = true;
  ++step_;
  step_.notify_all();
}

void Team::try_part(unsigned part, uint32_t step) {
  if (uint32_t last = step - 1; !parts_[part].begun.compare_exchange_strong(last, step)) return;
  (*work_)(part);
  parts_[part].done = step;
  parts_[part].done.notify_one();
}

void Team::help(unsigned part) {
  for (uint32_t step = await_change(step_, 0); !ending_; step = await_change(step_, step))
    try_part(part, step);
}

void Team::run(const std::function<void(unsigned)>& work) {
  if (helpers_.empty()) return work(0);
  work_ = &work;
  const uint32_t step = ++step_;
  step_.notify_all();
  for (unsigned part = 0; part < size(); ++part) try_part(part, step);
  for (unsigned part = 0; part < size(); ++part) await_change(parts_[part].done, step - 1);
}

}  // namespace cmcrt
