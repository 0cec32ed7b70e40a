#include "service/client/backup.h"

#include "common/error.h"
#include "common/rpc/text.h"
#include "common/text/message_text.h"
#include "service/store/job_file.h"

namespace cmcrt {
namespace {

namespace fs = std::filesystem;

size_t receive_files(JobsClient& client, const fs::path& draft) {
  const StateFolder folder(draft);
  std::string name;
  StoredParts file;
  client.backup([&](const v1::BackupPiece& piece) {
    if (!piece.file().empty()) {
      name = piece.file();
      file = {piece.format(), {}};
    }
    if (!is_state_file(name) || printable(name, 200) != name)
      throw std::runtime_error("the coordinator sent a file named " + excerpt(name));
    file.parts[piece.part()] += piece.data();
    if (!piece.ends_file()) return;
    write_parts(folder.path() / name, file);
    file = {};
  });
  return load_records(folder, [](const v1::Job& /*record*/) { return v1::Job(); }).size();
}

}  // namespace

size_t back_up(JobsClient& client, const fs::path& folder) {
  fs::path target = fs::weakly_canonical(fs::absolute(folder));
  if (!target.has_filename()) target = target.parent_path();
  if (fs::exists(target) && !(fs::is_directory(target) && fs::is_empty(target)))
    throw InputError(folder.string() + " is there already; a backup needs a new or empty folder");
  // A folder that is there may be a mount point, which nothing can replace.
  const bool is_there = fs::exists(target);
  const fs::path draft =
      (is_there ? target / "backup" : target).string() + ".partial-" + random_hex(6);
  try {
    const size_t count = receive_files(client, draft);
    if (is_there) {
      for (const fs::path& file : std::vector<fs::path>(fs::directory_iterator(draft), {}))
        fs::rename(file, target / file.filename());
      fs::remove(draft);
    } else {
      fs::rename(draft, target);
    }
    sync_folder(is_there ? target : target.parent_path());
    return count;
  } catch (...) {
    std::error_code ignored;
    fs::remove_all(draft, ignored);
    throw;
  }
}

}  // namespace cmcrt
