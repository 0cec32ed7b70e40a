// Any line that names columns is the header of the rows below it, so that files may be joined.
#include <algorithm>
#include <utility>

#include "api/files/file_text.h"
#include "api/files/readers.h"
#include "api/files/spellings.h"
#include "common/error.h"
#include "common/text/message_text.h"
#include "common/text/plain_symbols.h"

namespace cmcrt {
namespace {

constexpr size_t kNowhere = std::string_view::npos;
constexpr size_t kMostColumns = 16'384;  // As many as a spreadsheet has.

/// Reads the cell at `at` and leaves `at` on what follows it. nullopt for a quote left open.
std::optional<std::string> csv_cell(std::string_view text, size_t& at, char delimiter) {
  const std::string ends{delimiter, '\n'};
  const size_t first = text.find_first_not_of(' ', at);
  if (text[first] != '"') {
    const size_t start = std::exchange(at, text.find_first_of(ends, at));
    return std::string(text.substr(start, at - start));
  }
  std::string cell;
  for (at = first + 1;; cell += text[at++]) {
    const size_t quote = text.find('"', at);
    if (quote == kNowhere) return std::nullopt;
    cell += text.substr(at, quote - at);
    at = quote + 1;
    if (text[at] != '"') break;
  }
  at = text.find_first_not_of(' ', at);
  return ends.find(text[at]) != kNowhere ? std::optional(cell) : std::nullopt;
}

struct CsvRecord {
  char delimiter;
  std::vector<std::string> cells{};
  size_t length = 0;  ///< With its line feed; of one line only, if it has a fault.
  const char* fault = nullptr;
};

// The text ends with a line feed, so every search for the end of a cell succeeds.
CsvRecord first_record(std::string_view text, char delimiter) {
  CsvRecord record{delimiter};
  do {
    const std::optional<std::string> cell = csv_cell(text, record.length, delimiter);
    if (!cell) record.fault = "a quote is not closed at the end of its cell";
    if (record.cells.size() == kMostColumns) record.fault = "it has more than 16,384 cells";
    record.cells.emplace_back(without_margins(cell.value_or("")));
  } while (record.fault == nullptr && text[record.length++] == delimiter);
  if (record.fault != nullptr) record.length = text.find('\n') + 1;
  return record;
}

bool is_numeric(const std::string& cell) {
  const std::string value = with_plain_symbols(plain_value(cell));
  const size_t digit = value.find_first_not_of("+-( ");
  return digit != kNowhere && value[digit] >= '0' && value[digit] <= '9' &&
         value.find_first_not_of(value.find("0x") != kNowhere
                                     ? "0123456789abcdefx+-*^() _"
                                     : "0123456789+-*^() _,.';") == kNowhere;
}

class CsvReader {
 public:
  explicit CsvReader(InputFile& file) : file_(file) {}

  void read(std::string_view text) {
    while (!text.empty()) {
      const size_t length = read_record(text);
      line_ += std::count(text.begin(), text.begin() + length, '\n');
      text.remove_prefix(length);
    }
    end_table();
    if (header_.empty() && !above_header_.empty()) {
      throw InputError(
          "the file is not JSON, PEM, DER or PBC's parameters, and as CSV it needs a header that "
          "names its columns, such as D,q,order");
    }
  }

 private:
  /// Returns the length of the record at the front.
  size_t read_record(std::string_view text) {
    const size_t line_length = text.find('\n') + 1;
    const std::string_view line = without_margins(text.substr(0, line_length));
    CsvRecord record = first_record(text, delimiter_);
    if (header_.empty() || record.cells.size() == 1 || record.fault != nullptr) {
      for (const char delimiter : {',', ';', '\t', '|'}) {
        CsvRecord other = first_record(text, delimiter);
        if (is_header(other) && (!is_header(record) || known_names(other) > known_names(record)))
          record = std::move(other);
      }
    }
    // A first column may be named #.
    if (is_comment(line) && record.cells[0] != "#") {
      note_comment(text.substr(0, line_length));
      return line_length;
    }
    if (record.fault == nullptr && std::ranges::all_of(record.cells, &std::string::empty))
      return record.length;
    if (is_header(record)) {
      take_header(record);
    } else if (header_.empty()) {
      if (line.size() != 5 || !line.starts_with("sep=")) above_header_.emplace_back(line_, line);
      if (above_header_.size() > kMostEntries)
        throw InputError("the file has no header among its first 100,000 lines");
      return line_length;
    } else if (line.size() != 5 || !line.starts_with("sep=")) {
      take_row(record, record.length > line_length);
    }
    return record.length;
  }

  [[nodiscard]] ptrdiff_t known_names(const CsvRecord& record) const {
    return std::ranges::count_if(record.cells, is_known_heading);
  }

  /// Whether the cell would be a sound value in its column, as N is for a flag.
  [[nodiscard]] bool may_be_value(const CsvRecord& record, size_t column) const {
    if (record.delimiter != delimiter_ || column >= header_.size()) return false;
    const OptionRow* const field = request_option(header_[column].key);
    const bool takes_words =
        header_[column].key == "name" || !is_known_heading(header_[column].heading) ||
        (field != nullptr && (field->is_flag() || field->keyword == "invariant"));
    return takes_words && (record.cells[column].size() == 1 || field == nullptr);
  }

  [[nodiscard]] bool is_header(const CsvRecord& record) const {
    const ptrdiff_t known = record.fault == nullptr ? known_names(record) : 0;
    const bool has_number = std::ranges::any_of(record.cells, is_numeric);
    if (known == 0 || header_.empty()) return known > (has_number ? 1 : 0);
    if (std::ranges::equal(record.cells, header_, {}, {}, &Cell::heading)) return true;
    if (has_number || (known == 1 && has_rows_)) return false;
    for (size_t i = 0; i < record.cells.size(); ++i) {
      if (is_known_heading(record.cells[i]) && !may_be_value(record, i)) return true;
    }
    return false;
  }

  void end_table() {
    if (!header_.empty() && !has_rows_)
      file_.warn(file_.headers.back().line, "ignoring a header that has no rows");
  }

  void take_header(const CsvRecord& record) {
    end_table();
    delimiter_ = record.delimiter;
    for (const auto& [line, text] : std::exchange(above_header_, {})) {
      const std::vector<std::string> cells =
          first_record(std::string(text) + '\n', delimiter_).cells;
      const auto numbers = static_cast<size_t>(std::ranges::count_if(cells, is_numeric));
      if (numbers > 1 || numbers == cells.size()) {
        file_.add({.line = line, .fault = "it looks like a row, but comes before the header"});
      } else if (text.find_first_not_of(",;\t| ") != kNowhere) {
        file_.warn(line, "ignoring " + excerpt(text) + " above the header");
      }
    }
    header_.clear();
    for (const std::string& heading : record.cells) header_.push_back({short_heading(heading), ""});
    spell_keys(header_);
    if (file_.headers.size() == kMostEntries) throw InputError("the file has too many headers");
    file_.headers.push_back({.line = line_, .cells = header_});
    has_rows_ = false;
  }

  void take_row(CsvRecord& record, bool spans_lines) {
    has_rows_ = true;
    Entry entry{line_};
    if (record.fault != nullptr) entry.fault = record.fault;
    for (size_t i = 0; i < record.cells.size() && !entry.fault; ++i) {
      std::string& value = record.cells[i];
      if (value.empty()) continue;
      if (i >= header_.size()) {
        entry.fault = "it has more cells than the header; a value with a delimiter needs quotes";
      } else if (header_[i].key.empty()) {
        entry.cells.push_back(
            {"column " + std::to_string(i + 1) + ", which has no heading", std::move(value)});
      } else {
        // Two stray quotes make one cell of the rows between them.
        if (spans_lines && value.find(delimiter_) != kNowhere &&
            value.find_first_of("0123456789") != kNowhere)
          file_.warn(line_, "a quoted cell runs over several lines, which are not read as rows");
        entry.cells.push_back({header_[i].heading, std::move(value), header_[i].key});
      }
    }
    entry.is_curve = has_keys_of_a_curve(entry);
    file_.add(std::move(entry));
  }

  void note_comment(std::string_view line) {
    line.remove_prefix(line.find_first_not_of(" \t#/"));
    const CsvRecord record = first_record(line, delimiter_);
    if (record.cells.size() < std::min<size_t>(2, header_.size())) return;
    for (size_t i = 0; i < std::min(record.cells.size(), header_.size()); ++i) {
      if (header_[i].key == "name" || !is_known_heading(header_[i].heading) ||
          !is_numeric(record.cells[i]))
        continue;
      return file_.warn(
          line_, "ignoring a comment that would be a row; a name that begins with # needs quotes");
    }
  }

  InputFile& file_;
  uint64_t line_ = 1;
  char delimiter_ = ',';
  std::vector<Cell> header_;
  bool has_rows_ = false;  ///< Below this header.
  std::vector<std::pair<uint64_t, std::string_view>> above_header_;
};

}  // namespace

void read_csv(std::string_view text, InputFile& file) { CsvReader(file).read(text); }

}  // namespace cmcrt
