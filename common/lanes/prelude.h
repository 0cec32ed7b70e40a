// Everything that the lane templates use and that is not itself written over lanes.
//
// CMake compiles each file *.lanes.cpp once for every back end. Such a file includes a prelude,
// then CMCRT_BACKEND_HEADER, which may switch the compiler's target, then the templates, and ends
// with CMCRT_END_TARGET. Inline functions that the whole program shares are so compiled for the
// plain target, and the linker cannot keep a copy that an older processor could not run. A header
// included after the switch must hold only templates over lanes.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <stop_token>
#include <type_traits>
#include <utility>
#include <vector>

#ifdef __x86_64__
#include <immintrin.h>
#elif defined(__aarch64__)
#include <arm_neon.h>
#endif

#include "common/arith/integer.h"
#include "common/arith/word.h"
#include "common/lanes/contract.h"
#include "common/lanes/transform_primes.h"

#define CMCRT_INLINE [[gnu::always_inline]] inline
#define CMCRT_INLINE_LAMBDA __attribute__((always_inline))
#define CMCRT_PRAGMA(text) _Pragma(#text)
#define CMCRT_UNROLL CMCRT_PRAGMA(GCC unroll 8)

#ifdef __clang__
#define CMCRT_BEGIN_TARGET(features) \
  CMCRT_PRAGMA(clang attribute push(__attribute__((target(features))), apply_to = function))
#define CMCRT_KEEP_TARGET CMCRT_PRAGMA(clang attribute push)
#define CMCRT_END_TARGET CMCRT_PRAGMA(clang attribute pop)
#else
#define CMCRT_BEGIN_TARGET(features) CMCRT_PRAGMA(GCC target(features))
#define CMCRT_KEEP_TARGET
// GCC instantiates lambdas at the end of the file, so the target stays on.
#define CMCRT_END_TARGET
#endif

namespace cmcrt {

/// The most terms that any kernel may ask a lane type for.
inline constexpr unsigned kMostTerms = 1000;
/// The most transform primes that a product modulo a power of p takes, and one more.
inline constexpr unsigned kMostLongTerms = 38;

/// Words that begin at a cache line. Copying one takes no vector instruction.
class AlignedWords {
 public:
  explicit AlignedWords(size_t size = 0) : lines_((size + 7) / 8) {}
  uint64_t* data() { return reinterpret_cast<uint64_t*>(lines_.data()); }
  [[nodiscard]] const uint64_t* data() const {
    return reinterpret_cast<const uint64_t*>(lines_.data());
  }

 private:
  struct alignas(64) Line {
    std::array<uint64_t, 8> words{};
  };
  std::vector<Line> lines_;
};

/// 1/p mod 2^64, for odd p, by Newton's iteration.
constexpr uint64_t inverse_mod_word(uint64_t p) {
  uint64_t inverse = p;
  for (int i = 0; i < 5; ++i) inverse *= 2 - p * inverse;
  return inverse;
}

}  // namespace cmcrt
