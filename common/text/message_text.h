// Puts text and numbers from outside into messages, where they must stay short and inert.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "common/arith/integer.h"

namespace cmcrt {

/// The first `limit` bytes, with "..." if there are more, and with each byte that is not printable
/// ASCII written as \xNN.
std::string printable(std::string_view text, size_t limit);

/// A short, printable excerpt between single quotes.
std::string excerpt(std::string_view text);

/// In decimal: whole up to 100 digits, else its ends and its length.
std::string abbreviated(const Integer& x);

}  // namespace cmcrt
