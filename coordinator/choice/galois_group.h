// The Galois group that permutes the values of an invariant: cl(D) modulo the ramified primes of
// the level, which T_N cannot tell apart.
#pragma once

#include <optional>

#include "common/classgroup/class_group.h"
#include "common/modular/invariant.h"

namespace cmcrt {

class GaloisGroup {
 public:
  /// Requires an invariant that suits the discriminant.
  GaloisGroup(ClassGroup& classes, Invariant invariant);

  [[nodiscard]] int64_t discriminant() const { return classes_.discriminant(); }
  [[nodiscard]] uint64_t class_number() const { return classes_.order(); }
  [[nodiscard]] Invariant invariant() const { return invariant_; }
  [[nodiscard]] const AbelianGroup& group() const { return quotient_.group; }

  [[nodiscard]] Element element(const Form& form) const {
    return quotient_.image(classes_.log(form));
  }
  /// The class of an invertible ideal of prime norm ell, if there is one.
  [[nodiscard]] std::optional<Element> prime_element(uint64_t ell) const;

 private:
  ClassGroup& classes_;
  Invariant invariant_;
  Quotient quotient_;
};

/// How many times smaller the invariant's heights are than j's, before ramified primes count:
/// sigma(N) / d(N), or 72.
double height_factor(Invariant invariant);

}  // namespace cmcrt
