// How large the invariant is at each class. It is large only near the cusp, where the class holds
// an ideal of small norm a: about exp(pi sqrt|D| / (N a)) at the classes of that ideal times each
// divisor of the level's ideal. Weber's f is the same with N = 48 and even a. Those classes are
// listed; the rest are spread evenly, and are described by a bound and a mean.
#pragma once

#include <stop_token>
#include <vector>

#include "coordinator/choice/galois_group.h"

namespace cmcrt {

struct ClassSizes {
  std::vector<Element> classes;
  std::vector<double> bits;  ///< lg of the value at each listed class, decreasing.
  double tail_top = 0;       ///< A bound on lg of the other values.
  double tail_mean = 0;      ///< What each class of an orbit adds to its height, besides `bits`.
  bool rigorous = false;     ///< For j: `bits` and tail_top are the paper's bounds (22).

  /// The same with only the largest `count` classes listed, in a group of this order.
  [[nodiscard]] ClassSizes truncated(size_t count, uint64_t degree) const;
};

/// Throws Cancelled.
ClassSizes class_sizes(const GaloisGroup& galois, const std::stop_token& stop = {});

}  // namespace cmcrt
