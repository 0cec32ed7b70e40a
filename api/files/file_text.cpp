#include "api/files/file_text.h"

#include <cctype>
#include <set>
#include <utility>

#include "common/error.h"
#include "common/text/encoding.h"
#include "common/text/message_text.h"

namespace cmcrt {
std::string decode_file_text(std::string_view bytes, std::vector<std::string>& warnings) {
  if (bytes.starts_with("PK\3\4") || bytes.starts_with("\xd0\xcf\x11\xe0") ||
      bytes.starts_with("\x1f\x8b")) {
    throw InputError("the file is a workbook or an archive; save it as CSV, or unpack it");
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

std::string_view take_trimmed_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(text.size(), line.size() + 1));
  return without_margins(line);
}

bool is_comment(std::string_view line) {
  return line.starts_with('#') || line.starts_with("//") || line.starts_with("```");
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  return lower;
}

std::string plain_name(std::string_view cell) {
  std::string name;
  for (size_t i = 0; i < cell.size(); ++i) {
    const bool wide_control =
        cell[i] == '\xc2' && i + 1 < cell.size() && static_cast<unsigned char>(cell[i + 1]) < 0xa0;
    name += wide_control || std::iscntrl(static_cast<unsigned char>(cell[i])) != 0 ? ' ' : cell[i];
    if (wide_control) ++i;
  }
  return name;
}

std::string plain_value(std::string_view cell) {
  cell = without_margins(cell);
  if (cell.size() > 2 && cell.starts_with("=\"") && cell.ends_with('"'))
    cell = cell.substr(2, cell.size() - 3);
  if (cell.starts_with('\''))
    cell = cell.substr(1, cell.size() - (cell.size() > 1 && cell.ends_with('\'') ? 2 : 1));
  for (const std::string_view zeros : {".0", ".00"}) {
    if (cell.ends_with(zeros)) cell.remove_suffix(zeros.size());
  }
  std::string value = lower_case(cell);
  static const std::set<std::string> absent{"na", "n/a", "#n/a", "nan", "null", "none", "-", "\\n"};
  return absent.contains(value) ? "" : value;
}

void refuse_bracketed_number(const std::string& value) {
  if (value.starts_with('(') && value.find_first_not_of("0123456789,. ", 1) == value.size() - 1)
    throw InputError(excerpt(value) + " may be a spreadsheet's negative number; write its sign");
}

bool read_flag(const std::string& value, const std::string& name) {
  static const std::set<std::string> yes{"true", "t", "yes", "y", "1", "x", "on"},
      no{"false", "f", "no", "n", "0", "off"};
  if (yes.contains(value) || no.contains(value)) return yes.contains(value);
  throw InputError(name + " must be true or false, not " + excerpt(value));
}

}  // namespace cmcrt
