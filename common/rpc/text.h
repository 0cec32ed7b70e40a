// Names and digests of what crosses the network or rests on disk.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>

namespace cmcrt {

/// Throws InputError unless `value` is 1 to 128 printable ASCII characters.
void require_label(std::string_view value, std::string_view what);

/// `digits` random hexadecimal digits.
std::string random_hex(size_t digits);

/// The 64-bit XXH3 hash. It shows accidents, not forgeries.
uint64_t digest(std::string_view bytes);

/// The memory of `words`, which is little-endian.
std::string_view bytes_of(std::span<const uint64_t> words);

}  // namespace cmcrt
