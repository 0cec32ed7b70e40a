// Undoes what typesetting does to formulas.
#pragma once

#include <string>
#include <string_view>

namespace cmcrt {

/// The UTF-8 text with ASCII for each typeset minus, product sign and space. On request, each
/// run of raised digits becomes an exponent after a ^.
std::string with_plain_symbols(std::string_view text, bool read_raised_digits = false);

}  // namespace cmcrt
