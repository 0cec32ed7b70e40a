// A polynomial as it arrives in a file; docs/analysis.md lists the forms.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "analysis/input/expression.h"

namespace cmcrt {

inline constexpr size_t kMaxPolynomialText = 1 << 30;  ///< Bytes.

/// UTF-8 or marked UTF-16 as UTF-8, with no byte-order mark, tabs or carriage returns, and with
/// plain symbols. Throws InputError.
std::string decoded_text(std::string_view bytes);

/// Throws InputError.
RationalPolynomial parse_polynomial_file(std::string_view bytes);

}  // namespace cmcrt
