// What to ask the library. A member means what the command's option of that name does.
#pragma once

#include <concepts>
#include <optional>
#include <string>
#include <vector>

#include "cmcrt/results.h"

namespace cmcrt {

/// The value of an option, or none: an integer, `true` for a flag, a list, or text as on the
/// command line, such as "2^255-19" or "edwards".
struct Value : std::optional<std::string> {
  static constexpr char kListSeparator = ';';

  Value() = default;
  Value(std::optional<std::string> text) : optional(std::move(text)) {}
  Value(std::string text) : optional(std::move(text)) {}
  Value(const char* text) : optional(text) {}
  Value(const Integer& n) : optional(n.get_str()) {}
  template <class Type, class Expression>
  Value(const __gmp_expr<Type, Expression>& n) : Value(Integer(n)) {}
  template <std::integral Number>
  Value(Number n) {
    if (!std::same_as<Number, bool> || n != 0) emplace(std::to_string(n));
  }
  Value(const std::vector<Integer>& list) {
    for (const Integer& n : list) emplace((*this ? **this + kListSeparator : "") + n.get_str());
  }
};

/// The options of `cmcrt curve`.
struct CurveSpec {
  Value D{}, q{}, trace{}, order{}, algorithm{}, invariant{};
  Value subgroup_order{};  ///< The former name of class_subgroup_order.
  Value factors{}, bits{}, seed{}, search_limit{};
  Value cofactor{}, prime_twist{}, twist_cofactor{}, cycle{}, supersingular{};
  Value model{}, a{}, effort{}, b{}, subgroup{}, root{};
  Value max_cofactor{}, max_twist_cofactor{}, min_order{}, max_order{}, order_mod{};
  Value class_subgroup_order{};
};

/// The options of `cmcrt search`.
struct SearchSpec {
  Value q{}, family{}, min_D{}, max_D{}, min_bits{}, max_bits{}, count{};
  Value embedding_degree{}, subgroup{}, D{}, bits{}, seed{}, x{};
  Value cofactor{}, prime_twist{}, twist_cofactor{}, cycle{};
  Value max_cofactor{}, max_twist_cofactor{}, min_order{}, max_order{}, order_mod{};
};

/// The options of `cmcrt classpoly` and `cmcrt decompose`.
struct PolynomialSpec {
  Value D{}, mod{}, invariant{};
  Value subgroup_order{};  ///< The former name of class_subgroup_order.
  Value method{}, class_subgroup_order{};
};

/// y^2 = x^3 + ax + b over F_q has this order, and its endomorphism ring has discriminant D. Of a
/// supersingular curve, D claims that it is the reduction of a curve with that ring.
struct CurveClaim {
  Integer q, a, b, order;
  std::optional<Integer> D{};
  bool field_only = false;  ///< D is claimed to name the CM field, and no more.
  std::optional<Integer> j{};
  /// For q = p^e, a monic irreducible polynomial as in Curve; a, b and j are then codes below q.
  std::vector<Integer> field_polynomial{};
};

}  // namespace cmcrt
