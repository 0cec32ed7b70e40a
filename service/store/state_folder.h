// A state folder: the file `format`, which also carries the lock, and one SQLite file for each
// job. So one job's checkpoint never makes another wait, and damage to a file costs one job. One
// more such file lists the workers that get no work, if there have been any.
#pragma once

#include <cstdio>
#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "cmcrt/errors.h"

namespace cmcrt {

inline constexpr const char* kSanctionsFile = "workers.db";

/// Whether a state folder may hold a file of parts by this name.
bool is_state_file(const std::string& name);

/// Another process has the folder, for now.
class FolderInUse : public InputError {
 public:
  using InputError::InputError;
};

class StateFolder {
 public:
  /// Creates the folder if need be, and locks it for the life of the object. Throws FolderInUse,
  /// InputError if it is foreign or of a later format, and StorageError.
  explicit StateFolder(const std::filesystem::path& path);

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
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
