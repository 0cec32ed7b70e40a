#include "api/files/entry.h"

#include <algorithm>

#include "api/files/file_text.h"
#include "api/files/readers.h"
#include "common/error.h"

namespace cmcrt {
namespace {

constexpr size_t kMostCells = 4'000'000;
constexpr size_t kMostWarnings = 1000;

}  // namespace

const Cell* Entry::find(std::string_view key) const {
  const auto cell = std::ranges::find(cells, key, &Cell::key);
  return cell == cells.end() ? nullptr : &*cell;
}

void InputFile::add(Entry entry) {
  if (entries.size() == kMostEntries)
    throw InputError("the file is past the limit of 100,000 entries");
  if ((cells_ += entry.cells.size()) > kMostCells)
    throw InputError("the file is past the limit of 4 million values");
  if (const Cell* const name = entry.find("name"); name != nullptr && name->value != "null")
    entry.name = plain_name(without_margins(name->value));
  entries.push_back(std::move(entry));
}

void InputFile::warn(uint64_t line, const std::string& text) {
  if (ignored.size() < kMostWarnings)
    ignored.push_back("line " + std::to_string(line) + ": " + text);
  if (ignored.size() == kMostWarnings) ignored.emplace_back("further warnings are left out");
}

InputFile read_entries(std::string_view bytes) {
  if (bytes.size() > kMostFileBytes) throw InputError("the file is past the limit of 16 MiB");
  InputFile file;
  if (is_der(bytes)) {
    read_der(bytes, 1, file);
    return file;
  }
  const std::string text = decode_file_text(bytes, file.ignored);
  if (is_json(text)) {
    read_json(text, file);
  } else if (is_pem(text)) {
    read_pem(text, file);
  } else if (is_pbc(text)) {
    read_pbc(text, file);
  } else {
    read_csv(text, file);
  }
  return file;
}

}  // namespace cmcrt
