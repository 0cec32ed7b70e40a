// The multiplier gamma: an integral element of the subfield whose conjugates have given sizes. It
// is tiny at the orbits whose rows are high, and large at the others, so that its products with the
// rows are all of about the mean height.
//
// Lattice reduction in the whole field would be too slow. So gamma has one factor in each of
// several subrings of dimension at most 12, and each factor meets the part of the sizes that its
// ring can see.
#pragma once

#include <span>
#include <stop_token>
#include <vector>

#include "coordinator/subfield/basis.h"
#include "coordinator/subfield/label.h"

namespace cmcrt {

class Multiplier {
 public:
  /// `target` is lg of the size that is wanted at each orbit. Requires that it sums to 0, and is
  /// the same at complex conjugates. Throws Cancelled.
  Multiplier(std::span<const Piece> pieces, const Embedding& embedding, std::vector<double> target,
             const std::stop_token& stop);

  /// lg of its size at each orbit, which is a little above the target.
  [[nodiscard]] const std::vector<double>& sizes() const { return sizes_; }
  [[nodiscard]] std::vector<Integer> values(const ModularBasis& basis) const;
  /// Up to sign, the product of each factor's conjugates in its own ring.
  [[nodiscard]] const std::vector<Integer>& norms() const { return norms_; }

 private:
  std::vector<std::vector<Integer>> factors_;  ///< Their coefficients.
  std::vector<Integer> norms_;
  std::vector<double> sizes_;
};

}  // namespace cmcrt
