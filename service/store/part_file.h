// A set of named byte strings in one SQLite file, replaced all together in one transaction.
//
// Parts are cut into checksummed chunks, and a chunk that has not changed is not written again, so
// a checkpoint costs only what moved. One more checksum covers the list of chunks.
#pragma once

#include <filesystem>
#include <map>
#include <stdexcept>
#include <string>
#include <string_view>

namespace cmcrt {

/// The version of everything in a state folder. A release reads all earlier ones.
inline constexpr int kStateFormat = 2;

/// State could not be written, as on a full disk. What was stored before is intact.
class StorageError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Makes the file hold exactly these parts, durably. Throws StorageError.
void write_parts(const std::filesystem::path& path,
                 const std::map<std::string, std::string_view>& parts);

struct StoredParts {
  int64_t format;
  std::map<std::string, std::string> parts;
};

/// Throws InputError, and changes nothing, if the file is damaged, foreign or of a later format.
StoredParts read_parts(const std::filesystem::path& path);

/// The error for a state file that cannot be used. It says what to do about it.
[[noreturn]] void refuse_state(const std::filesystem::path& path, const std::string& cause);
/// Calls refuse_state unless this release reads the format.
void require_known_format(const std::filesystem::path& path, long format);

}  // namespace cmcrt
