// Asks PARI/GP whether curves are right, many to one run of gp.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "common/arith/integer.h"

namespace cmcrt {

class PariOracle {
 public:
  /// Whether j is checked against polclass(D), which takes seconds from |D| = 10^6 on.
  enum class Depth : uint8_t { kOrderOnly, kClassPolynomial };

  /// Curves of one D should come together: they then share the class polynomial.
  void add(const std::string& label, int64_t D, const Curve& curve,
           Depth depth = Depth::kClassPolynomial);

  /// "LABEL: cause" for each wrong curve. Throws unless gp gave a verdict on every curve.
  [[nodiscard]] std::vector<std::string> objections() const;

 private:
  std::vector<std::string> labels_;
  std::string script_;
  int64_t polynomial_of_ = 0;
};

}  // namespace cmcrt
