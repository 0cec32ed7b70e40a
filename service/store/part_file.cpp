#include "service/store/part_file.h"

#include <fcntl.h>
#include <unistd.h>

#include <utility>

#include "common/error.h"
#include "common/rpc/text.h"
#include "common/text/message_text.h"
#include "service/store/sqlite.h"

namespace cmcrt {
namespace {

constexpr int kApplicationId = 0x434d4352;  // "CMCR"
constexpr size_t kStoredChunkBytes = 256 << 10;

using ChunkKey = std::pair<std::string, int64_t>;  // The part, and the position in it.
using Checksums = std::map<ChunkKey, int64_t>;

int64_t checksum(std::string_view bytes) { return static_cast<int64_t>(digest(bytes)); }

int64_t manifest_checksum(const Checksums& chunks) {
  std::string list;
  for (const auto& [key, sum] : chunks) {
    list += key.first + " " + std::to_string(key.second) + " " + std::to_string(sum) + "\n";
  }
  return checksum(list);
}

int64_t single_integer(const Database& database, const char* sql) {
  Statement query(database, sql);
  return query.step() ? query.integer(0) : 0;
}

void create_tables(const Database& database) {
  database.execute("PRAGMA auto_vacuum = FULL; BEGIN; PRAGMA application_id = " +
                   std::to_string(kApplicationId) +
                   "; CREATE TABLE chunks (part TEXT NOT NULL, position INTEGER NOT NULL,"
                   " checksum INTEGER NOT NULL, data BLOB NOT NULL, PRIMARY KEY (part, position));"
                   " CREATE TABLE manifest (checksum INTEGER NOT NULL);"
                   " INSERT INTO manifest VALUES (0)");
}

void replace_chunks(const Database& database,
                    const std::map<std::string, std::string_view>& parts) {
  Checksums stale;
  for (Statement row(database, "SELECT part, position, checksum FROM chunks"); row.step();) {
    stale[{std::string(row.bytes(0)), row.integer(1)}] = row.integer(2);
  }
  Checksums wanted;
  Statement put(database, "INSERT OR REPLACE INTO chunks VALUES (?, ?, ?, ?)");
  for (const auto& [name, bytes] : parts) {
    for (size_t offset = 0; offset == 0 || offset < bytes.size(); offset += kStoredChunkBytes) {
      const ChunkKey key{name, offset / kStoredChunkBytes};
      const std::string_view chunk = bytes.substr(offset, kStoredChunkBytes);
      const int64_t sum = wanted[key] = checksum(chunk);
      const auto old = stale.extract(key);
      if (!old || old.mapped() != sum) put.with(name, key.second, sum, chunk).step();
    }
  }
  Statement erase(database, "DELETE FROM chunks WHERE part = ? AND position = ?");
  for (const auto& [key, sum] : stale) erase.with(key.first, key.second).step();
  Statement(database, "UPDATE manifest SET checksum = ?").with(manifest_checksum(wanted)).step();
}

void sync_folder(const std::filesystem::path& folder) {
  const int descriptor = open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (descriptor < 0) return;
  fsync(descriptor);  // Some file systems cannot, and have no need to.
  close(descriptor);
}

}  // namespace

void write_parts(const std::filesystem::path& path,
                 const std::map<std::string, std::string_view>& parts) {
  // A file gets its name only when it is whole, so an empty one is always damage.
  const std::filesystem::path draft = path.string() + ".new";
  try {
    const bool fresh = !std::filesystem::exists(path);
    if (fresh) std::filesystem::remove(draft);
    {
      const Database database(fresh ? draft : path, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE);
      // Some builds of SQLite would overwrite every freed page with zeros.
      database.execute("PRAGMA synchronous = EXTRA; PRAGMA secure_delete = OFF");
      fresh ? create_tables(database) : database.execute("BEGIN IMMEDIATE");
      database.execute("PRAGMA user_version = " + std::to_string(kStateFormat));
      replace_chunks(database, parts);
      database.execute("COMMIT");
    }
    if (fresh) {
      std::filesystem::rename(draft, path);
      sync_folder(path.parent_path());
    }
  } catch (const std::runtime_error& error) {
    std::error_code ignored;
    std::filesystem::remove(draft, ignored);
    throw StorageError("cannot write " + path.string() + ": " + error.what());
  }
}

StoredParts read_parts(const std::filesystem::path& path) {
  try {
    // Writable only so that SQLite can undo a transaction that a crash cut short.
    const Database database(path, SQLITE_OPEN_READWRITE);
    if (single_integer(database, "PRAGMA application_id") != kApplicationId) {
      refuse_state(path, "it is damaged, or was not written by cmcrt");
    }
    const int64_t format = single_integer(database, "PRAGMA user_version");
    require_known_format(path, format);
    if (Statement check(database, "PRAGMA integrity_check(1)");
        !check.step() || check.bytes(0) != "ok") {
      refuse_state(path, "it is damaged: SQLite's integrity check fails");
    }
    std::map<std::string, std::string> parts;
    Checksums found;
    for (Statement row(database, "SELECT part, position, checksum, data FROM chunks ORDER BY 1, 2");
         row.step();) {
      const std::string name(row.bytes(0));
      if (checksum(row.bytes(3)) != row.integer(2)) {
        refuse_state(path, "it is damaged: a checksum fails in the part " + excerpt(name));
      }
      found[{name, row.integer(1)}] = row.integer(2);
      parts[name] += row.bytes(3);
    }
    if (manifest_checksum(found) != single_integer(database, "SELECT checksum FROM manifest")) {
      refuse_state(path, "it is damaged: the checksum of its list of parts fails");
    }
    return {format, std::move(parts)};
  } catch (const SqliteError& error) {
    refuse_state(path, "it is damaged or unreadable: " + printable(error.what(), 200));
  }
}

void refuse_state(const std::filesystem::path& path, const std::string& cause) {
  throw InputError("cannot use " + path.string() + ": " + cause +
                   ". It was left as it is; restore it, move it away, or use another --state");
}

void require_known_format(const std::filesystem::path& path, long format) {
  if (format < 1) refuse_state(path, "it is damaged, or was not written by cmcrt");
  if (format > kStateFormat) {
    refuse_state(path, "a newer cmcrt wrote it in format " + std::to_string(format) +
                           ", and this one reads up to format " + std::to_string(kStateFormat));
  }
}

}  // namespace cmcrt
