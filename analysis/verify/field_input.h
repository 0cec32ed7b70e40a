// The field of a claim, and its elements as people write them.
#pragma once

#include <optional>
#include <stop_token>
#include <string>

#include "analysis/verify/verify.h"
#include "common/arith/finite_field.h"

namespace cmcrt {
/// The p of q = p^e. Throws InputError unless q is the size of a field within the limits.
Integer claimed_characteristic(const Integer& q);

/// Throws NoSuchCurve unless f defines F_q. Requires a power q of a prime.
void check_field_polynomial(const std::vector<Integer>& f, const Integer& q);

/// Elements are numbers, or polynomials in any one variable, and may be quotients. The members
/// throw InputError, and name the text by `name`.
class FieldText {
 public:
  /// Elements of F_p need no polynomial. Throws Cancelled too.
  FieldText(const Integer& q, const std::optional<std::string>& polynomial,
            const std::stop_token& stop);

  [[nodiscard]] const FiniteField& field() const { return F_; }
  Integer code(const std::string& name, const std::string& text);
  /// Over F_p, from the constant term up, in a variable of its own.
  [[nodiscard]] std::vector<Integer> polynomial(const std::string& name,
                                                const std::string& text) const;

 private:
  Integer p_;
  bool has_polynomial_;
  std::string variable_;
  FiniteField F_;
};

}  // namespace cmcrt
