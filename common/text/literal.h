// One unsigned number as people write it: decimal or 0x hexadecimal, with digit separators.
#pragma once

#include <string_view>

#include "common/arith/integer.h"

namespace cmcrt {

/// Reads the number at the front of `text` and removes it. Requires a decimal digit there, and
/// Unicode spaces already made plain. Throws InputError if the number could be read in two ways.
Integer take_literal(std::string_view& text);

}  // namespace cmcrt
