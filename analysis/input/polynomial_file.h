// A polynomial as it arrives in a file; docs/analysis.md lists the forms.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "analysis/input/expression.h"

namespace cmcrt {

inline constexpr size_t kMaxPolynomialText = 1 << 30;  ///< Bytes.

/// UTF-8 or marked UTF-16 as UTF-8, with no byte-order mark, tabs or carriage returns, and with
/// plain symbols. Throws InputError.
std::string decoded_text(std::string_view bytes);

/// The invariant that the file names, unless that is j.
std::optional<std::string> other_invariant(std::string_view bytes);

/// Why the polynomial of such a file is no H_D.
inline std::string not_of_j(const std::string& invariant) {
  return "the file says that it is the class polynomial of another invariant than j: " + invariant;
}

/// Throws InputError.
RationalPolynomial parse_polynomial_file(std::string_view bytes);

}  // namespace cmcrt
