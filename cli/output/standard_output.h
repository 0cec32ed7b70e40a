// Results go to standard output, and a result that did not arrive is a failure.
#pragma once

#include <cerrno>
#include <cstdio>
#include <string_view>
#include <system_error>

namespace cmcrt {

/// Writes and flushes. Throws std::system_error, as on a full disk or a closed pipe.
inline void write_output(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
    throw std::system_error(errno, std::generic_category(), "cannot write to standard output");
  }
}

}  // namespace cmcrt
