// The limits on a request, which docs/limits.md states.
#pragma once

#include <cstddef>
#include <cstdint>

namespace cmcrt {

inline constexpr int64_t kMaxDiscriminant = 100'000'000'000'000'000;  ///< On |D|.
inline constexpr size_t kMaxFieldBits = 65'536;                       ///< On lg q.
inline constexpr size_t kMostFields = 64;                             ///< Of one request.
inline constexpr unsigned kMaxExtensionDegree = 256;                  ///< On e in q = p^e.
inline constexpr unsigned kMaxThreads = 4096;                         ///< Of one process.

/// Whether D is the discriminant of an imaginary quadratic order, within the limit.
constexpr bool is_discriminant(int64_t D) {
  return D < 0 && D >= -kMaxDiscriminant && (D & 3) <= 1;
}

}  // namespace cmcrt
