// A state folder: the file `format`, which also carries the lock, and one SQLite file for each
// job. So one job's checkpoint never makes another wait, and damage to a file costs one job.
#pragma once

#include <cstdio>
#include <filesystem>
#include <memory>
#include <string>
#include <vector>

namespace cmcrt {

class StateFolder {
 public:
  /// Creates the folder if need be, and locks it for the life of the object. Throws InputError if
  /// it is in use, foreign or of a later format, and StorageError.
  explicit StateFolder(const std::filesystem::path& path);

  /// The ids of the stored jobs.
  [[nodiscard]] std::vector<std::string> jobs() const;
  /// An id that no stored job has.
  [[nodiscard]] std::string new_id() const;
  [[nodiscard]] std::filesystem::path file_of(const std::string& id) const;

 private:
  std::filesystem::path path_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> lock_{nullptr, std::fclose};
};

}  // namespace cmcrt
