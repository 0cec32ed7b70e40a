// The one reader of files of curves and of requests. It knows each format by its content, and gives
// entries of named values, whatever the format. docs/files.md lists what is accepted.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace cmcrt {
inline constexpr size_t kMostFileBytes = 16 << 20;
inline constexpr size_t kMostEntries = 100'000;

struct Cell {
  std::string heading;  ///< The column or key as the user wrote it, cut short; a.b within JSON.
  std::string value;
  std::string key{};       ///< The heading as spellings.h has it.
  bool is_option = false;  ///< It was given beside the file, or in place of one.
};

struct Entry {
  uint64_t line = 0;   ///< Where it begins, from 1.
  std::string name{};  ///< The user's own, in UTF-8 without control characters; may be empty.
  std::vector<Cell> cells{};
  bool is_curve = false;    ///< Its format describes a finished curve, and not a request.
  bool is_further = false;  ///< It is one of the `more_curves` of the entry before.
  std::optional<std::string> fault{};        ///< Why it could not be read.
  std::optional<std::string> passed_over{};  ///< Why it holds nothing that cmcrt works with.

  /// The first cell with that key, or null.
  [[nodiscard]] const Cell* find(std::string_view key) const;
};

struct InputFile {
  std::vector<Entry> entries;
  std::vector<Entry> headers;        ///< Of CSV; their cells have no values.
  std::vector<std::string> ignored;  ///< Warnings of what was left out or guessed.

  /// Throws InputError past the limits.
  void add(Entry entry);
  void warn(uint64_t line, const std::string& text);

 private:
  size_t cells_ = 0;
};

/// A fault costs only its own entry. Throws InputError for one of the whole file.
InputFile read_entries(std::string_view bytes);

}  // namespace cmcrt
