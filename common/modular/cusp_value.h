// The first term of an invariant's q-expansion at a CM point, to the last bit. Near the cusp that
// is nearly the whole value.
#pragma once

#include <memory>
#include <utility>

#include "common/arith/integer.h"

namespace cmcrt {

/// The numbers exp(pi (sqrt|D| + i B) / A), for one A > 0.
class CuspValues {
 public:
  CuspValues(int64_t D, int64_t A, size_t fraction_bits);
  ~CuspValues();

  /// The real and imaginary parts, times 2^fraction_bits, each to within 1.
  [[nodiscard]] std::pair<Integer, Integer> at(int64_t B) const;

  /// Frees the digits of pi that this thread has kept.
  static void free_constants();

 private:
  class Real;
  int64_t A_;
  long bits_;
  std::unique_ptr<Real> size_;
};

}  // namespace cmcrt
