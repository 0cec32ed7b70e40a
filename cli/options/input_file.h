// The FILE argument of a command.
#pragma once

#include <cstddef>
#include <string>

namespace cmcrt {

/// The bytes of the file, or of standard input for "-". Throws InputError if it cannot be read, or
/// has more than `most_bytes`.
std::string read_input_file(const std::string& path, size_t most_bytes);

}  // namespace cmcrt
