// Owning handles over SQLite's C interface. Failures throw SqliteError.
#pragma once

#include <sqlite3.h>

#include <chrono>
#include <cstdint>
#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>
#include <system_error>
#include <thread>

namespace cmcrt {

class SqliteError : public std::runtime_error {
 public:
  explicit SqliteError(sqlite3* handle) : std::runtime_error(describe(handle)) {}

 private:
  static std::string describe(sqlite3* handle) {
    const int code = sqlite3_errcode(handle);
    const int system = sqlite3_system_errno(handle);
    std::string text = sqlite3_errmsg(handle);
    if ((code == SQLITE_IOERR || code == SQLITE_CANTOPEN) && system != 0) {
      text += ": " + std::generic_category().message(system);
    }
    return text;
  }
};

/// Closing rolls back an open transaction.
class Database {
 public:
  Database(const std::string& path, int flags) {
    sqlite3* handle = nullptr;
    const int status = sqlite3_open_v2(path.c_str(), &handle, flags, nullptr);
    handle_.reset(handle);
    check(status);
    check(sqlite3_busy_handler(handle, wait_for_lock, nullptr));
  }

  [[nodiscard]] sqlite3* handle() const { return handle_.get(); }
  void check(int status) const {
    if (status != SQLITE_OK) throw SqliteError(handle());
  }
  void execute(const std::string& sql) const {
    check(sqlite3_exec(handle(), sql.c_str(), nullptr, nullptr, nullptr));
  }

  /// How long the calling thread has waited for others' locks, in all.
  static inline thread_local std::chrono::steady_clock::duration time_locked_out{};

 private:
  /// For five seconds.
  static int wait_for_lock(void* /*none*/, int attempts) {
    if (attempts >= 500) return 0;
    const auto began = std::chrono::steady_clock::now();
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
    time_locked_out += std::chrono::steady_clock::now() - began;
    return 1;
  }

  std::unique_ptr<sqlite3, int (*)(sqlite3*)> handle_{nullptr, sqlite3_close};
};

/// Bound values must outlive the steps, and columns last until the next step.
class Statement {
 public:
  Statement(const Database& database, const char* sql) : database_(database) {
    sqlite3_stmt* handle = nullptr;
    database.check(sqlite3_prepare_v2(database.handle(), sql, -1, &handle, nullptr));
    handle_.reset(handle);
  }

  /// Starts again with these parameters: a string is text, and a string_view a blob.
  template <typename... Values>
  Statement& with(const Values&... values) {
    sqlite3_reset(handle_.get());
    int index = 0;
    (database_.check(bind(++index, values)), ...);
    return *this;
  }

  /// Whether there is another row.
  bool step() {
    const int status = sqlite3_step(handle_.get());
    if (status != SQLITE_ROW && status != SQLITE_DONE) throw SqliteError(database_.handle());
    return status == SQLITE_ROW;
  }

  int64_t integer(int column) { return sqlite3_column_int64(handle_.get(), column); }
  std::string_view bytes(int column) {
    const auto* data = static_cast<const char*>(sqlite3_column_blob(handle_.get(), column));
    return {data, static_cast<size_t>(sqlite3_column_bytes(handle_.get(), column))};
  }

 private:
  int bind(int index, int64_t value) { return sqlite3_bind_int64(handle_.get(), index, value); }
  int bind(int index, const std::string& text) {
    return sqlite3_bind_text(handle_.get(), index, text.c_str(), -1, nullptr);
  }
  int bind(int index, std::string_view blob) {
    return sqlite3_bind_blob64(handle_.get(), index, blob.empty() ? "" : blob.data(), blob.size(),
                               nullptr);
  }

  const Database& database_;
  std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> handle_{nullptr, sqlite3_finalize};
};

}  // namespace cmcrt
