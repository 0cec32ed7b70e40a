#include "service/store/state_folder.h"

#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <string_view>

#include "common/error.h"
#include "common/rpc/text.h"
#include "common/text/message.h"
#include "service/store/part_file.h"

namespace cmcrt {
namespace {

constexpr std::string_view kFormatPrefix = "cmcrt state ";
constexpr std::string_view kJobPrefix = "job-";
constexpr std::string_view kJobSuffix = ".db";

std::string last_system_error() { return std::generic_category().message(errno); }

}  // namespace

bool is_state_file(const std::string& name) {
  return name == kSanctionsFile || (name.starts_with(kJobPrefix) && name.ends_with(kJobSuffix) &&
                                    name.find('/') == std::string::npos);
}

StateFolder::StateFolder(const std::filesystem::path& path) {
  if (path.empty()) throw OptionError("{state} needs the name of a folder"_message);
  path_ = std::filesystem::absolute(path);  // Or SQLite could take it for a URI.
  std::error_code error;
  std::filesystem::create_directories(path_, error);
  if (error) throw InputError("cannot make the folder " + path.string() + ": " + error.message());

  const std::filesystem::path marker = path_ / "format";
  lock_.reset(std::fopen(marker.c_str(), "a+e"));
  if (!lock_) throw InputError("cannot open " + marker.string() + ": " + last_system_error());
  if (flock(fileno(lock_.get()), LOCK_EX | LOCK_NB) != 0) {
    if (errno == EWOULDBLOCK)
      throw FolderInUse("the state folder " + path.string() + " is in use by another cmcrt");
    throw InputError("cannot lock " + marker.string() + ": " + last_system_error());
  }
  std::string text(64, '\0');
  text.resize(std::fread(text.data(), 1, text.size(), lock_.get()));
  if (!text.empty()) {
    const bool ours = text.starts_with(kFormatPrefix) && text.ends_with('\n');
    require_known_format(marker, ours ? std::strtol(&text[kFormatPrefix.size()], nullptr, 10) : 0);
    return;
  }
  // Each job file states its own format too, so jobs can be moved to a new folder.
  for (const std::string& id : jobs()) read_parts(file_of(id), "job");
  text = std::string(kFormatPrefix) + std::to_string(kStateFormat) + "\n";
  if (std::fputs(text.c_str(), lock_.get()) < 0 || std::fflush(lock_.get()) != 0 ||
      fsync(fileno(lock_.get())) != 0) {
    throw StorageError("cannot write " + marker.string() + ": " + last_system_error());
  }
}

std::vector<std::string> StateFolder::jobs() const {
  std::vector<std::string> ids;
  for (const auto& entry : std::filesystem::directory_iterator(path_)) {
    const std::string stem = entry.path().stem();
    if (stem.starts_with(kJobPrefix) && entry.path().extension() == kJobSuffix) {
      ids.push_back(stem.substr(kJobPrefix.size()));
    }
  }
  return ids;
}

std::string StateFolder::new_id() const {
  std::string id = random_hex(10);
  while (std::filesystem::exists(file_of(id))) id = random_hex(10);
  return id;
}

std::filesystem::path StateFolder::file_of(const std::string& id) const {
  return path_ / (std::string(kJobPrefix) + id + std::string(kJobSuffix));
}

}  // namespace cmcrt
