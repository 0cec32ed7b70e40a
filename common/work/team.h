// Threads that share short steps of one computation. A step may take only microseconds, so they
// wait for the next by spinning, and sleep only if it is long in coming.
#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <thread>
#include <vector>

namespace cmcrt {

class Team {
 public:
  /// With the calling thread. It is smaller if the system gives no more threads.
  explicit Team(unsigned size);
  ~Team();

  [[nodiscard]] unsigned size() const { return helpers_.size() + 1; }

  /// Calls work(part) once for each part below size(), and returns when all are done. Each thread
  /// has its own part, but the caller takes those that nobody has begun. `work` must not throw.
  void run(const std::function<void(unsigned)>& work);

 private:
  void help(unsigned part);
  void try_part(unsigned part, uint32_t step);

  struct alignas(64) Part {
    std::atomic<uint32_t> begun = 0, done = 0;  ///< The last step, of each.
  };

  std::vector<Part> parts_;
  const std::function<void(unsigned)>* work_ = nullptr;
  std::atomic<uint32_t> step_ = 0;
  std::atomic<bool> ending_ = false;
  std::vector<std::jthread> helpers_;
};

}  // namespace cmcrt
