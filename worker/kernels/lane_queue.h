// Packs the lanes that survive a filter back into full vectors.
#pragma once

#include "common/lanes/packed.h"

namespace cmcrt {

/// Holds records of kColumns field elements; all lanes must share one prime. Push at most four
/// packs while it is not full.
template <class F, size_t kColumns>
class LaneQueue {
 public:
  using Pack = Packed<F>;
  using Records = std::array<typename Pack::Vec, kColumns>;

  [[nodiscard]] bool full() const { return size_ >= Pack::kLanes; }

  CMCRT_INLINE void push(const Records& records, unsigned lanes) {
    CMCRT_REQUIRE(size_ <= 4 * Pack::kLanes);
    size_t size = size_;
    for (unsigned k = 0; k < Pack::kParts; ++k) {
      const unsigned part = lanes >> (k * F::kLanes) & F::kAllLanes;
      CMCRT_UNROLL
      for (size_t c = 0; c < kColumns; ++c) F::append(&words_[c][size], records[c][k], part);
      size += F::kLanes == 1 ? part : std::popcount(part);
    }
    size_ = size;
  }

  /// Requires full().
  CMCRT_INLINE Records pop() {
    CMCRT_REQUIRE(full());
    size_ -= Pack::kLanes;
    Records records;
    CMCRT_UNROLL
    for (size_t c = 0; c < kColumns; ++c) {
      records[c] =
          Pack::each([&](unsigned k) { return F::fetch(&words_[c][size_ + k * F::kLanes]); });
    }
    return records;
  }

 private:
  std::array<std::array<typename F::Word, 5 * Pack::kLanes>, kColumns> words_{};
  size_t size_ = 0;
};

}  // namespace cmcrt
