#include "api/files/request_file.h"

#include <algorithm>
#include <cctype>
#include <map>
#include <set>

#include "api/files/records.h"
#include "common/error.h"
#include "common/text/message_text.h"

namespace cmcrt {
namespace {

constexpr size_t kMostLinesAboveHeader = 20;

std::string lower_case(std::string text) {
  for (char& c : text) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  return text;
}

/// A column's name as the job API spells it.
std::string plain_key(std::string_view heading) {
  std::string key = lower_case(std::string(without_margins(heading)));
  key.erase(0, key.find_first_not_of('-'));
  std::ranges::replace(key, '-', '_');
  std::ranges::replace(key, ' ', '_');
  static const std::map<std::string, std::string> aliases{
      {"d", "discriminant"}, {"disc", "discriminant"}, {"p", "q"},       {"field_size", "q"},
      {"n", "order"},        {"t", "trace"},           {"label", "name"}};
  return aliases.contains(key) ? aliases.at(key) : key;
}

const SpecField* field_named(const std::string& key) {
  for (const SpecField& field : spec_fields()) {
    if (key == field.name) return &field;
  }
  return nullptr;
}

/// Whether one letter is added, dropped or changed, or two are swapped.
bool is_slip_for(std::string_view typed, std::string_view word) {
  if (word.size() < 5) return false;
  for (; !typed.empty() && !word.empty() && typed.front() == word.front(); word.remove_prefix(1))
    typed.remove_prefix(1);
  for (; !typed.empty() && !word.empty() && typed.back() == word.back(); word.remove_suffix(1))
    typed.remove_suffix(1);
  return (typed.size() <= 1 && word.size() <= 1) ||
         (typed.size() == 2 && word.size() == 2 && typed[0] == word[1] && typed[1] == word[0]);
}

/// Undoes what spreadsheets and data frames do to a value. Empty if it stands for none.
std::string plain_value(std::string_view cell) {
  cell = without_margins(cell);
  if (cell.size() > 2 && cell.starts_with("=\"") && cell.ends_with('"'))
    cell = cell.substr(2, cell.size() - 3);
  if (cell.starts_with('\''))
    cell = cell.substr(1, cell.size() - (cell.size() > 1 && cell.ends_with('\'') ? 2 : 1));
  for (const std::string_view zeros : {".0", ".00"}) {
    if (cell.ends_with(zeros)) cell.remove_suffix(zeros.size());
  }
  std::string value = lower_case(std::string(cell));
  static const std::set<std::string> absent{"na", "n/a", "#n/a", "nan", "null", "none", "-", "\\n"};
  return absent.contains(value) ? "" : value;
}

bool read_flag(const std::string& value, const char* name) {
  static const std::set<std::string> yes{"true", "t", "yes", "y", "1", "x", "on"},
      no{"false", "f", "no", "n", "0", "off"};
  if (yes.contains(value) || no.contains(value)) return yes.contains(value);
  throw InputError(std::string(name) + " must be true or false, not " + excerpt(value));
}

std::string plain_name(std::string_view cell) {
  std::string name;
  for (size_t i = 0; i < cell.size(); ++i) {
    const bool wide_control = cell[i] == '\xc2' && static_cast<unsigned char>(cell[i + 1]) < 0xa0;
    name += wide_control || std::iscntrl(static_cast<unsigned char>(cell[i])) != 0 ? ' ' : cell[i];
    if (wide_control) ++i;
  }
  return name;
}

class RowReader {
 public:
  RowReader(const CurveSpec& defaults, RequestFile& file) : defaults_(defaults), file_(file) {}

  /// Throws InputError for a name that comes twice, or that looks misspelt.
  void check_keys(const std::vector<std::string>& headings) {
    std::set<std::string> seen;
    for (const std::string& heading : headings) {
      const std::string key = plain_key(heading);
      if (key.empty() || key == "name") continue;
      if (field_named(key) != nullptr) {
        if (!seen.insert(key).second) throw InputError(key + " is given twice");
        continue;
      }
      for (const SpecField& field : spec_fields()) {
        if (is_slip_for(key, field.name))
          throw InputError(excerpt(heading) + " is unknown; did you mean " + field.name + "?");
      }
      if (ignored_.insert(key).second)
        file_.warnings.push_back("ignoring the column " + excerpt(heading));
    }
  }

  void add(const FileRecord& record, const std::vector<std::string>& headings) {
    if (file_.rows.size() == kMostRequestRows)
      throw InputError("the file is past the limit of 100,000 requests");
    RequestRow& row = file_.rows.emplace_back(RequestRow{record.line, "", defaults_, record.fault});
    if (row.fault) return;
    try {
      check_keys(record.keys);
      for (size_t i = 0; i < record.cells.size(); ++i) {
        if (i < headings.size()) {
          read_cell(plain_key(headings[i]), record.cells[i], row);
        } else if (!record.cells[i].empty()) {
          throw InputError(
              "it has more cells than the header; a value with a delimiter needs quotes");
        }
      }
    } catch (const InputError& error) {
      row.fault = error.what();
    }
  }

 private:
  static void read_cell(const std::string& key, const std::string& cell, RequestRow& row) {
    if (key == "name" && cell != "null") row.name = plain_name(without_margins(cell));
    const SpecField* const field = field_named(key);
    const std::string value = plain_value(cell);
    if (field == nullptr || value.empty()) return;
    if (value.starts_with('(') && value.find_first_not_of("0123456789,. ", 1) == value.size() - 1) {
      throw InputError(excerpt(value) + " may be a spreadsheet's negative number; write its sign");
    }
    row.text.*field->text = value;
    if (field->is_flag() && !read_flag(value, field->name)) (row.text.*field->text).reset();
  }

  const CurveSpec& defaults_;
  RequestFile& file_;
  std::set<std::string> ignored_;
};

/// The header is the line near the top, and the delimiter the one, that give the most known names.
void read_csv(const std::string& text, RowReader& reader) {
  FileRecord header;
  char delimiter = ',';
  ptrdiff_t most_known = 0;
  for (const char candidate : {',', ';', '\t', '|'}) {
    for (FileRecord& record : csv_records(text, candidate, kMostLinesAboveHeader)) {
      const ptrdiff_t known = std::ranges::count_if(record.cells, [](const std::string& cell) {
        return plain_key(cell) == "name" || field_named(plain_key(cell)) != nullptr;
      });
      if (known <= most_known || record.fault) continue;
      most_known = known;
      delimiter = candidate;
      header = std::move(record);
    }
  }
  if (most_known == 0)
    throw InputError("the file needs a header that names its columns, such as D,q,order");
  try {
    reader.check_keys(header.cells);
  } catch (const InputError& error) {
    throw InputError("line " + std::to_string(header.line) + ": " + error.what());
  }
  for (const FileRecord& record : csv_records(text, delimiter, 2 * kMostRequestRows)) {
    if (record.line > header.line && record.cells != header.cells) reader.add(record, header.cells);
  }
}

bool is_json(std::string_view text) {
  for (text = without_margins(text); text.starts_with('#') || text.starts_with("//");) {
    text = without_margins(text.substr(std::min(text.size(), text.find('\n'))));
  }
  // The second test is for a file whose first row has lost its start.
  return text.starts_with('{') || text.starts_with('[') ||
         text.substr(0, 1 << 16).find("\n{\"") != std::string_view::npos;
}

}  // namespace

RequestFile parse_request_file(std::string_view bytes, const CurveSpec& defaults) {
  RequestFile file;
  const std::string text = decode_request_text(bytes, file.warnings);
  RowReader reader(defaults, file);
  if (is_json(text)) {
    for (const FileRecord& record : json_records(text, kMostRequestRows + 1))
      reader.add(record, record.keys);
  } else if (!without_margins(text).empty()) {
    read_csv(text, reader);
  }
  if (file.rows.empty()) throw InputError("the file has no requests");
  return file;
}

}  // namespace cmcrt
