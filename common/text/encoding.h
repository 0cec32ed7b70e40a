// The encodings in which files arrive.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace cmcrt {

/// The name of UTF-16 or UTF-32 with its byte order, if a byte-order mark or the zeros of a first
/// character in ASCII show one of them; else null.
const char* wide_encoding(std::string_view bytes);

/// nullopt if the bytes are not text in the encoding of that name.
std::optional<std::string> to_utf8(std::string_view bytes, const char* encoding);

}  // namespace cmcrt
