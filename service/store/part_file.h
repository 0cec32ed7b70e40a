// A set of named byte strings in one SQLite file, replaced all together in one transaction.
//
// Parts are cut into checksummed chunks, and a chunk that has not changed is not written again, so
// a checkpoint costs only what moved. One more checksum covers the list of chunks.
#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>

namespace cmcrt {

/// The version of everything in a state folder. A release reads all earlier ones.
inline constexpr int kStateFormat = 4;

/// State could not be written, as on a full disk. What was stored before is intact.
class StorageError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

using PartViews = std::map<std::string, std::string_view>;

struct StoredParts {
  int64_t format = kStateFormat;
  std::map<std::string, std::string> parts;
};

// These write durably, and throw StorageError.

/// Makes the file hold exactly these parts.
void write_parts(const std::filesystem::path& path, const PartViews& parts,
                 int64_t format = kStateFormat);
void write_parts(const std::filesystem::path& path, const StoredParts& stored);
/// Leaves the file's other parts, and its format, as they are.
void replace_part(const std::filesystem::path& path, const std::string& name,
                  std::string_view bytes);
void remove_parts(const std::filesystem::path& path);
/// Makes the folder's list of files durable, where the file system needs that.
void sync_folder(const std::filesystem::path& folder);

// These throw InputError, and change nothing, if the file is damaged, foreign or of a later format.

/// Checks all of the file. If a part is named, it keeps only that one, and holds no other in
/// memory.
StoredParts read_parts(const std::filesystem::path& path, const std::string& only = "");

/// Reads parts a chunk at a time, and holds no lock between its calls.
class PartReader {
 public:
  explicit PartReader(std::filesystem::path path);
  /// For parts that have no file.
  explicit PartReader(std::shared_ptr<const StoredParts> stored);

  [[nodiscard]] int64_t format() const { return format_; }
  /// How many chunks each part has: at least one.
  [[nodiscard]] const std::map<std::string, size_t>& sizes() const { return sizes_; }
  /// nullopt if the file has since been written with other contents there.
  [[nodiscard]] std::optional<std::string> chunk(const std::string& part, size_t position) const;
  /// Requires that the file is not being written.
  [[nodiscard]] std::string whole(const std::string& part) const;

 private:
  std::filesystem::path path_;
  std::shared_ptr<const StoredParts> stored_;
  int64_t format_ = 0;
  std::map<std::string, size_t> sizes_;
  std::map<std::pair<std::string, int64_t>, int64_t> checksums_;
};

/// The error for a state file that cannot be used. It says what to do about it.
[[noreturn]] void refuse_state(const std::filesystem::path& path, const std::string& cause);
/// Calls refuse_state unless this release reads the format.
void require_known_format(const std::filesystem::path& path, long format);

}  // namespace cmcrt
