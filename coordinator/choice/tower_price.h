// What a whole job would cost with one tower, in seconds and with penalties.
#pragma once

#include "coordinator/choice/tower.h"

namespace cmcrt {

class TowerPrice {
 public:
  /// The problem must outlive it.
  explicit TowerPrice(const TowerProblem& problem);

  double operator()(const Tower& tower) const;
  [[nodiscard]] size_t q_bits() const { return q_bits_; }

  /// How many of a worker's seconds one of the coordinator's counts for.
  double serial_weight = 1;

 private:
  const TowerProblem& problem_;
  size_t q_bits_;
  double record_bytes_;
  double enumeration_;  ///< Seconds for each prime.
  double allowance_;    ///< Bytes of CRT sums.
};

}  // namespace cmcrt
