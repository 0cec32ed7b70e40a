#include "service/store/part_file.h"

#include <fcntl.h>
#include <unistd.h>

#include <utility>

#include "common/error.h"
#include "common/rpc/text.h"
#include "common/text/message.h"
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

Checksums listed_chunks(const Database& database) {
  Checksums chunks;
  for (Statement row(database, "SELECT part, position, checksum FROM chunks"); row.step();) {
    chunks[{std::string(row.bytes(0)), row.integer(1)}] = row.integer(2);
  }
  return chunks;
}

void replace_chunks(const Database& database, const PartViews& parts, bool keeps_others) {
  Checksums stale = listed_chunks(database), wanted;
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
  for (const auto& [key, sum] : stale) {
    if (keeps_others && !parts.contains(key.first)) {
      wanted[key] = sum;
    } else {
      erase.with(key.first, key.second).step();
    }
  }
  Statement(database, "UPDATE manifest SET checksum = ?").with(manifest_checksum(wanted)).step();
}

// Some builds of SQLite would overwrite every freed page with zeros. On macOS, a plain fsync
// leaves the data in the drive's cache.
constexpr const char* kWriting =
    "PRAGMA synchronous = EXTRA; PRAGMA fullfsync = ON; PRAGMA secure_delete = OFF";

[[noreturn]] void fail_to_write(const std::filesystem::path& path, const std::exception& error) {
  throw StorageError("cannot write " + path.string() + ": " + error.what());
}

/// Calls `read` with the open file, in one transaction.
template <class Read>
auto reading(const std::filesystem::path& path, const Read& read) {
  try {
    // Writable only so that SQLite can undo a transaction that a crash cut short.
    const Database database(path, SQLITE_OPEN_READWRITE);
    database.execute("PRAGMA cache_size = 16; BEGIN");
    return read(database);
  } catch (const SqliteError& error) {
    refuse_state(path, "it is damaged or unreadable: " + printable(error.what(), 200));
  }
}

int64_t checked_format(const Database& database, const std::filesystem::path& path) {
  if (single_integer(database, "PRAGMA application_id") != kApplicationId) {
    refuse_state(path, "it is damaged, or was not written by cmcrt");
  }
  const int64_t format = single_integer(database, "PRAGMA user_version");
  require_known_format(path, format);
  return format;
}

void check_manifest(const Database& database, const std::filesystem::path& path,
                    const Checksums& found) {
  if (manifest_checksum(found) != single_integer(database, "SELECT checksum FROM manifest")) {
    refuse_state(path, "it is damaged: the checksum of its list of parts fails");
  }
}

void check_chunk(const std::filesystem::path& path, const std::string& part, std::string_view data,
                 int64_t sum) {
  if (checksum(data) != sum)
    refuse_state(path, "it is damaged: a checksum fails in the part " + excerpt(part));
}

}  // namespace

void sync_folder(const std::filesystem::path& folder) {
  const int descriptor = open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (descriptor < 0) return;
  fsync(descriptor);  // Some file systems cannot, and have no need to.
  close(descriptor);
}

void write_parts(const std::filesystem::path& path, const PartViews& parts, int64_t format) {
  // A file gets its name only when it is whole, so an empty one is always damage.
  const std::filesystem::path draft = path.string() + ".new";
  try {
    const bool fresh = !std::filesystem::exists(path);
    if (fresh) std::filesystem::remove(draft);
    {
      const Database database(fresh ? draft : path, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE);
      database.execute(kWriting);
      // Not IMMEDIATE, with which each page that spills would wait for a reader anew.
      fresh ? create_tables(database) : database.execute("BEGIN EXCLUSIVE");
      database.execute("PRAGMA user_version = " + std::to_string(format));
      replace_chunks(database, parts, /*keeps_others=*/false);
      database.execute("COMMIT");
    }
    if (fresh) {
      std::filesystem::rename(draft, path);
      sync_folder(path.parent_path());
    }
  } catch (const std::runtime_error& error) {
    std::error_code ignored;
    std::filesystem::remove(draft, ignored);
    fail_to_write(path, error);
  }
}

void write_parts(const std::filesystem::path& path, const StoredParts& stored) {
  write_parts(path, {stored.parts.begin(), stored.parts.end()}, stored.format);
}

void replace_part(const std::filesystem::path& path, const std::string& name,
                  std::string_view bytes) {
  try {
    const Database database(path, SQLITE_OPEN_READWRITE);
    database.execute(std::string(kWriting) + "; BEGIN EXCLUSIVE");
    check_manifest(database, path, listed_chunks(database));  // Or the new one would hide a loss.
    replace_chunks(database, {{name, bytes}}, /*keeps_others=*/true);
    database.execute("COMMIT");
  } catch (const std::runtime_error& error) {
    fail_to_write(path, error);
  }
}

void remove_parts(const std::filesystem::path& path) {
  try {
    for (const char* ending : {"", "-journal", ".new"})
      std::filesystem::remove(path.string() + ending);
  } catch (const std::filesystem::filesystem_error& error) {
    throw StorageError("cannot remove " + path.string() + ": " + error.code().message());
  }
  sync_folder(path.parent_path());
}

StoredParts read_parts(const std::filesystem::path& path, const std::string& only) {
  return reading(path, [&](const Database& database) {
    StoredParts stored{checked_format(database, path), {}};
    if (Statement check(database, "PRAGMA integrity_check(1)");
        !check.step() || check.bytes(0) != "ok") {
      refuse_state(path, "it is damaged: SQLite's integrity check fails");
    }
    Checksums found;
    for (Statement row(database, "SELECT part, position, checksum, data FROM chunks ORDER BY 1, 2");
         row.step();) {
      const std::string name(row.bytes(0));
      check_chunk(path, name, row.bytes(3), row.integer(2));
      found[{name, row.integer(1)}] = row.integer(2);
      if (only.empty() || name == only) stored.parts[name] += row.bytes(3);
    }
    check_manifest(database, path, found);
    return stored;
  });
}

PartReader::PartReader(std::filesystem::path path) : path_(std::move(path)) {
  reading(path_, [&](const Database& database) {
    format_ = checked_format(database, path_);
    checksums_ = listed_chunks(database);
    check_manifest(database, path_, checksums_);
  });
  for (const auto& [key, sum] : checksums_) ++sizes_[key.first];
}

PartReader::PartReader(std::shared_ptr<const StoredParts> stored)
    : stored_(std::move(stored)), format_(stored_->format) {
  for (const auto& [name, bytes] : stored_->parts)
    sizes_[name] = 1 + bytes.size() / kStoredChunkBytes;
}

std::optional<std::string> PartReader::chunk(const std::string& part, size_t position) const {
  if (stored_)
    return stored_->parts.at(part).substr(position * kStoredChunkBytes, kStoredChunkBytes);
  const ChunkKey key{part, position};
  return reading(path_, [&](const Database& database) -> std::optional<std::string> {
    Statement row(database, "SELECT checksum, data FROM chunks WHERE part = ? AND position = ?");
    if (!row.with(part, key.second).step() || row.integer(0) != checksums_.at(key))
      return std::nullopt;
    check_chunk(path_, part, row.bytes(1), row.integer(0));
    return std::string(row.bytes(1));
  });
}

std::string PartReader::whole(const std::string& part) const {
  if (!sizes_.contains(part)) refuse_state(path_, "the part '" + part + "' is missing");
  std::string bytes;
  for (size_t position = 0; position < sizes_.at(part); ++position) {
    const std::optional<std::string> piece = chunk(part, position);
    if (!piece) refuse_state(path_, "another program is changing it");
    bytes += *piece;
  }
  return bytes;
}

void refuse_state(const std::filesystem::path& path, const std::string& cause) {
  throw OptionError(
      "cannot use " + path.string() + ": " + cause +
      ". It was left as it is; restore it, move it away, or use another {state}"_message);
}

void require_known_format(const std::filesystem::path& path, long format) {
  if (format < 1) refuse_state(path, "it is damaged, or was not written by cmcrt");
  if (format > kStateFormat) {
    refuse_state(path, "a newer cmcrt wrote it in format " + std::to_string(format) +
                           ", and this one reads up to format " + std::to_string(kStateFormat));
  }
}

}  // namespace cmcrt
