// The syntax of request files, apart from what their cells mean.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace cmcrt {

struct FileRecord {
  uint64_t line = 0;
  std::vector<std::string> cells{};
  std::vector<std::string> keys{};  ///< One for each cell, in JSON.
  std::optional<std::string> fault{};
};

/// As UTF-8 with plain line feeds. Text that is neither that nor UTF-16 or UTF-32 is read as
/// Windows-1252, with a warning. Throws InputError.
std::string decode_request_text(std::string_view bytes, std::vector<std::string>& warnings);

/// Without white space, no-break spaces and zero-width marks at its ends.
std::string_view without_margins(std::string_view text);

/// The records that are neither blank nor comments, up to `most`. A fault costs only its own line.
std::vector<FileRecord> csv_records(std::string_view text, char delimiter, size_t most);
std::vector<FileRecord> json_records(std::string_view text, size_t most);

}  // namespace cmcrt
