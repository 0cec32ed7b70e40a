// The FILE argument of a command.
#include <sys/stat.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <memory>

#include "cli/options/shared_options.h"
#include "common/error.h"
#include "common/text/message_text.h"

namespace cmcrt {

std::string read_input_file(const std::string& path, size_t most_bytes) {
  const std::string name = path == "-" ? "standard input" : "'" + printable(path, 200) + "'";
  const auto unreadable = [&] {
    return InputError("cannot read " + name + ": " + std::strerror(errno));
  };
  const auto close = [](FILE* file) { std::fclose(file); };
  const std::unique_ptr<FILE, decltype(close)> opened(
      path == "-" ? nullptr : std::fopen(path.c_str(), "rb"), close);
  FILE* const file = path == "-" ? stdin : opened.get();
  if (file == nullptr) throw unreadable();

  const auto check_size = [&](size_t size) {
    if (size <= most_bytes) return;
    throw InputError(name + " is past the limit of " + std::to_string(most_bytes) + " bytes");
  };
  std::string bytes;
  if (struct stat status{}; fstat(fileno(file), &status) == 0 && S_ISREG(status.st_mode)) {
    check_size(status.st_size);
    bytes.reserve(status.st_size);
  }
  for (std::array<char, 1 << 16> block{}; std::feof(file) == 0;) {
    const size_t count = std::fread(block.data(), 1, block.size(), file);
    if (std::ferror(file) != 0) throw unreadable();
    check_size(bytes.size() + count);
    bytes.append(block.data(), count);
  }
  return bytes;
}

}  // namespace cmcrt
