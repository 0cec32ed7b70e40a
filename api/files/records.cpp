#include "api/files/records.h"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "api/spec_fields.h"
#include "common/error.h"
#include "common/text/encoding.h"
#include "common/text/message_text.h"

namespace cmcrt {
namespace {

using namespace std::string_view_literals;  // NOLINT(google-build-using-namespace)

constexpr size_t kNowhere = std::string_view::npos;

bool is_comment(std::string_view line) {
  return line.starts_with('#') || line.starts_with("//") || line.starts_with("```");
}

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

/// Follows JSON text, to tell what is inside strings.
struct JsonCursor {
  bool in_string = false, escaped = false;

  /// Whether c is outside every string.
  bool bare(char c) {
    const bool was_in = in_string;
    if (c == '"' && !escaped) in_string = !in_string;
    escaped = in_string && !escaped && c == '\\';
    return !was_in && !in_string;
  }
};

/// Puts numbers in quotes, as a JSON parser would round the long ones.
std::string with_quoted_numbers(std::string_view text) {
  std::string result;
  JsonCursor cursor;
  bool in_number = false;
  for (const char c : text) {
    const bool numeric =
        cursor.bare(c) && (in_number ? "0123456789+-.eE"sv : "0123456789-"sv).find(c) != kNowhere;
    if (numeric != std::exchange(in_number, numeric)) result += '"';
    result += c;
  }
  return result;
}

std::string json_cell(const nlohmann::json& value) {
  if (value.is_string()) return value.get<std::string>();
  if (!value.is_array()) return value.dump(-1, ' ', true);
  std::string list;
  for (const nlohmann::json& item : value) {
    list += (list.empty() ? "" : std::string{Value::kListSeparator}) +
            (item.is_string() ? item.get<std::string>() : item.dump());
  }
  return list;
}

FileRecord json_record(uint64_t line, std::string_view text) {
  using Json = nlohmann::json;
  FileRecord record{line};
  const auto note_key = [&](int depth, Json::parse_event_t event, const Json& value) {
    if (depth > 32) throw InputError("it is nested too deeply");
    if (depth == 1 && event == Json::parse_event_t::key)
      record.keys.push_back(value.get<std::string>());
    return true;
  };
  try {
    const Json object =
        Json::parse(with_quoted_numbers(text), note_key, true, /*ignore_comments=*/true);
    if (!object.is_object()) throw InputError("it is not a JSON object");
    for (const std::string& key : record.keys) record.cells.push_back(json_cell(object.at(key)));
  } catch (const Json::exception& error) {
    const std::string_view cause = error.what();
    record.fault = "it is not valid JSON" +
                   printable(cause.substr(std::min(cause.size(), cause.find(':'))), 120);
  } catch (const InputError& error) {
    record.fault = error.what();
  }
  return record;
}

/// The objects of an array, or of a file in which they span lines.
std::vector<FileRecord> spread_json_records(std::string_view text, size_t most) {
  std::vector<FileRecord> records;
  JsonCursor cursor;
  uint64_t line = 1, first_line = 1;
  size_t start = 0, depth = 0;
  for (size_t i = 0; i < text.size() && records.size() < most; line += text[i++] == '\n' ? 1 : 0) {
    if (text[i] == '\n') cursor = {};
    const bool bare = cursor.bare(text[i]);
    if (depth == 0 && "{[], \t\n"sv.find(text[i]) == kNowhere) {
      if (!is_comment(text.substr(i)))
        records.push_back({.line = line, .fault = "it is not a JSON object"});
      i = text.find('\n', i) - 1;
    } else if (bare && text[i] == '{' && depth++ == 0) {
      start = i;
      first_line = line;
    } else if (bare && text[i] == '}' && --depth == 0) {
      records.push_back(json_record(first_line, text.substr(start, i + 1 - start)));
    }
  }
  if (depth > 0) records.push_back({.line = first_line, .fault = "its object is not closed"});
  return records;
}

}  // namespace

std::string decode_request_text(std::string_view bytes, std::vector<std::string>& warnings) {
  if (bytes.starts_with("PK\3\4") || bytes.starts_with("\xd0\xcf\x11\xe0") ||
      bytes.starts_with("\x1f\x8b")) {
    throw InputError("the file is a workbook or an archive; save its requests as CSV");
  }
  const char* const wide = wide_encoding(bytes);
  std::optional<std::string> decoded = to_utf8(bytes, wide != nullptr ? wide : "UTF-8");
  if (!decoded && wide == nullptr) {
    decoded = to_utf8(bytes, "WINDOWS-1252");
    warnings.emplace_back("the file is not UTF-8, and is read as Windows-1252");
  }
  if (!decoded) throw InputError("the file is not text in a known encoding; save it as UTF-8");
  std::string_view rest = *decoded;
  while (rest.ends_with('\x1a') || rest.ends_with('\0')) rest.remove_suffix(1);
  std::string text;
  for (size_t i = 0; i < rest.size(); ++i) {
    if (rest.substr(i).starts_with("\xef\xbb\xbf")) {  // Files that were joined have marks inside.
      i += 2;
    } else if (rest[i] != '\r' ||
               !(rest.substr(i).starts_with("\r\n") || rest.substr(i).starts_with("\r\r\n"))) {
      text += rest[i] == '\r' ? '\n' : rest[i];
    }
  }
  return text + '\n';
}

std::string_view without_margins(std::string_view text) {
  for (size_t before = 0; std::exchange(before, text.size()) != text.size();) {
    for (const std::string_view blank :
         {" ", "\t", "\n", "\xc2\xa0", "\xe2\x80\x8b", "\xe2\x80\xaf"}) {
      if (text.starts_with(blank)) text.remove_prefix(blank.size());
      if (text.ends_with(blank)) text.remove_suffix(blank.size());
    }
  }
  return text;
}

// The text ends with a line feed, so every search for the end of a cell succeeds.
std::vector<FileRecord> csv_records(std::string_view text, char delimiter, size_t most) {
  std::vector<FileRecord> records;
  uint64_t line = 1;
  for (size_t at = 0; at < text.size() && records.size() < most;) {
    const size_t start = at;
    FileRecord record{line};
    do {
      const std::optional<std::string> cell = csv_cell(text, at, delimiter);
      if (!cell) record.fault = "a quote is not closed at the end of its cell";
      record.cells.emplace_back(without_margins(cell.value_or("")));
    } while (!record.fault && text[at++] == delimiter);
    // A header may have a first column named #.
    const bool comment =
        is_comment(without_margins(text.substr(start, 64))) && record.cells[0] != "#";
    if (record.fault || comment) at = text.find('\n', start) + 1;
    line += std::count(text.begin() + start, text.begin() + at, '\n');
    const bool blank = !record.fault && std::ranges::all_of(record.cells, &std::string::empty);
    if (!comment && !blank) records.push_back(std::move(record));
  }
  return records;
}

std::vector<FileRecord> json_records(std::string_view text, size_t most) {
  const std::string_view body = without_margins(text);
  if (body.starts_with('[') || without_margins(body.substr(0, body.find('\n'))) == "{") {
    return spread_json_records(text, most);
  }
  std::vector<FileRecord> records;
  for (uint64_t line = 1; !text.empty() && records.size() < most; ++line) {
    std::string_view content = without_margins(text.substr(0, text.find('\n')));
    text.remove_prefix(text.find('\n') + 1);
    if (content.ends_with(',')) content.remove_suffix(1);
    if (!content.empty() && !is_comment(content)) records.push_back(json_record(line, content));
  }
  return records;
}

}  // namespace cmcrt
