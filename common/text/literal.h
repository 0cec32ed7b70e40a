// One unsigned number as people write it: decimal or 0x hexadecimal, with digit separators.
#pragma once

#include <optional>
#include <string_view>

#include "common/arith/integer.h"

namespace cmcrt {

/// Reads the number at the front of `text` and removes it. Requires a decimal digit there, and
/// Unicode spaces already made plain. Throws InputError if the number could be read in two ways.
Integer take_literal(std::string_view& text);

/// A whole text of the form 00:ff:01, over any number of lines, or 7 (0x7); else nullopt.
std::optional<Integer> as_openssl_prints(std::string_view text);

/// Throws InputError if the whole text is such as -3.79E+02, which has lost its digits.
void refuse_scientific_notation(std::string_view text);

}  // namespace cmcrt
