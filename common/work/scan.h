// A scan: the search of a range of D for curves whose orders meet some conditions. Its work is cut
// into shards, each an interval of |D|, which need nothing from each other.
#pragma once

#include <cstdint>
#include <vector>

#include "common/work/family.h"

namespace cmcrt {
/// What the order must be like. A number that is 0 sets no condition.
struct OrderConditions {
  uint32_t cofactor = 0;        ///< The order is this times a prime.
  uint32_t twist_cofactor = 0;  ///< Likewise for the quadratic twist.
  bool cycle = false;           ///< The order is a prime above 3, and the partner is wanted too.
  uint32_t max_cofactor = 0, max_twist_cofactor = 0;  ///< In place of the first two.
  Integer min_order{}, max_order{};
  uint64_t modulus = 0;
  std::vector<uint64_t> residues{};  ///< One of these is that of the order; increasing.
  bool partner_twist = false;        ///< The partner's twist must meet the twist's conditions too.

  bool operator==(const OrderConditions&) const = default;
};

/// Of |D|, with both ends.
struct Interval {
  uint64_t first = 0, last = 0;

  [[nodiscard]] uint64_t size() const { return last + 1 - first; }
  bool operator==(const Interval&) const = default;
};

/// What a shard comes to.
struct ShardResult {
  std::vector<uint64_t> hits;  ///< Each |D| that has a row, increasing.
  /// 1 plus the sum of the |D| whose equations have a solution, with a row or without; 0 if
  /// unknown. It is the same on every back end, and shows a fault where there is no hit to miss.
  uint64_t tally = 0;
};

struct Scan {
  const Family* family = families().data();
  Integer q{};                          ///< A prime, for one field.
  unsigned min_bits = 0, max_bits = 0;  ///< Of q, for the others.
  OrderConditions conditions{};

  bool operator==(const Scan&) const = default;
};

}  // namespace cmcrt
