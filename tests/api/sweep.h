// Builds many curves with varied options, has PARI/GP check them, and counts what was covered.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>

#include "common/arith/word.h"
#include "common/lanes/backend.h"
#include "coordinator/problem.h"
#include "tests/support/pari_oracle.h"

namespace cmcrt {

class Sweep {
 public:
  explicit Sweep(uint64_t seed) : random_(seed) {}

  /// A discriminant with |D| log-uniform in about [least, most].
  int64_t random_discriminant(double least, double most);

  /// Builds curves over the least q that suits D, over one of up to 40 bits, and over one of 64 to
  /// 320 bits. Without an invariant, half have the planner's and half the least used one.
  void add(int64_t D, std::optional<Invariant> invariant = std::nullopt);

  /// Expects PARI to accept every curve, and each algorithm and back end to have been used.
  void expect_all_right() const;

  /// How many curves were finished with an invariant or a back end, by its name, or with
  /// "algorithm 1", "algorithm 2", "two stages", "grid" or "chosen subgroup".
  [[nodiscard]] unsigned uses(const std::string& feature) const;

 private:
  Problem random_request(int64_t D, unsigned bits);
  [[nodiscard]] Invariant least_used_invariant(int64_t D) const;
  void build(Problem request, Backend backend);

  SeededRandom random_;
  PariOracle oracle_;
  std::map<std::string, unsigned> uses_;
};

}  // namespace cmcrt
