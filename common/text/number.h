// Integers as people paste them: 1,000,003 or 0xffff_fffb or 2^255 - 19.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "common/arith/integer.h"
#include "common/text/message.h"

namespace cmcrt {

inline constexpr size_t kMaxNumberText = 100'000;  ///< Bytes.
inline constexpr size_t kMaxNumberBits = 262'144;  ///< Of every intermediate value too.

/// Evaluates an expression in + - * ^ ** and parentheses; docs/usage.md gives the syntax. Takes a
/// small fraction of a second on any text. Throws InputError, whose message begins with `name`.
Integer parse_number(const Message& name, std::string_view text);

/// The same, for a number of at most that many bits.
Integer parse_bounded(const Message& name, std::string_view text, size_t most_bits);

/// The same, for a number that must lie in [least, most].
uint64_t parse_count(const Message& name, std::string_view text, uint64_t least, uint64_t most);

// The checks of those two, for a number that has been read.
Integer within_bits(const Message& name, Integer value, size_t most_bits);
uint64_t within(const Message& name, const Integer& value, uint64_t least, uint64_t most);

/// A positive decimal number of seconds, up to 10^8.
double parse_seconds(const Message& name, const std::string& text);

}  // namespace cmcrt
