// JSON objects, one after another or in an array, on one line each or on many. Each is flattened,
// so that {"generator": {"x": 1}} has the heading generator.x.
#include <algorithm>
#include <nlohmann/json.hpp>
#include <utility>

#include "api/files/file_text.h"
#include "api/files/readers.h"
#include "api/files/spellings.h"
#include "common/error.h"
#include "common/text/message_text.h"

namespace cmcrt {
namespace {

using namespace std::string_view_literals;  // NOLINT(google-build-using-namespace)

constexpr size_t kNoEnd = std::string_view::npos;
constexpr size_t kMostDepth = 32;
constexpr size_t kMostCellsOfOneValue = 1'000'000;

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
        cursor.bare(c) && (in_number ? "0123456789+-.eE"sv : "0123456789-"sv).find(c) != kNoEnd;
    if (numeric != std::exchange(in_number, numeric)) result += '"';
    result += c;
  }
  if (in_number) result += '"';
  return result;
}

/// Makes entries of one object. The objects of its `curves` or `more_curves` get their own.
class Flattener final : public nlohmann::json::json_sax_t {
 public:
  /// Requires a text that begins with a brace.
  Flattener(std::string_view text, uint64_t line) : text_(text), line_(line) {}

  /// One entry with a fault, if the text is not one valid object.
  std::vector<Entry> entries() && {
    const uint64_t first_line = line_;
    if (nlohmann::json::sax_parse(with_quoted_numbers(text_), this,
                                  nlohmann::json::input_format_t::json,
                                  /*strict=*/true, /*ignore_comments=*/true))
      return std::move(entries_);
    return {{.line = first_line, .fault = fault_}};
  }

  bool null() override { return scalar("null"); }
  bool boolean(bool value) override { return scalar(value ? "true" : "false"); }
  bool string(std::string& value) override { return scalar(value); }
  // Numbers are in quotes by now.
  bool number_integer(std::int64_t /*value*/) override { return false; }
  bool number_unsigned(std::uint64_t /*value*/) override { return false; }
  bool number_float(double /*value*/, const std::string& /*text*/) override { return false; }
  bool binary(binary_t& /*value*/) override { return false; }

  bool key(std::string& name) override {
    key_ = name;
    return true;
  }

  bool start_object(size_t /*size*/) override {
    pass_brace();
    const bool listed = levels_.size() == 2 && levels_[1].is_array &&
                        (levels_[1].path == "curves" || levels_[1].path == "more_curves");
    if (!levels_.empty() && !listed) return open({path(), levels_.back().entry});
    if (entries_.size() > kMostEntries) return fail("it is past the limit of 100,000 entries");
    entries_.push_back({.line = line_, .is_further = listed && levels_[1].path == "more_curves"});
    return open({"", entries_.size() - 1});
  }

  bool start_array(size_t /*size*/) override { return open({path(), levels_.back().entry, true}); }

  bool end_object() override { return close(); }
  bool end_array() override { return close(); }

  bool parse_error(size_t /*position*/, const std::string& /*token*/,
                   const nlohmann::json::exception& error) override {
    // The library's text is "... at line L, column C: syntax error while parsing X - CAUSE".
    const std::string_view what = error.what();
    const size_t at = what.find("at line "), dash = what.find(" - ");
    const uint64_t later = at == kNoEnd ? 0 : std::strtoull(error.what() + at + 8, nullptr, 10) - 1;
    return fail("it is not valid JSON" +
                (later > 0 ? " at line " +
                                 std::to_string(entries_.empty() ? line_ : entries_[0].line + later)
                           : "") +
                (key_.empty() ? "" : ", after the key " + excerpt(key_)) +
                (dash == kNoEnd ? "" : ": " + printable(what.substr(dash + 3), 100)));
  }

 private:
  struct Level {
    std::string path;
    size_t entry;
    bool is_array = false;
    size_t containers = 0;         ///< In an array, so far.
    std::optional<size_t> list{};  ///< The cell that holds an array's plain values.
  };

  bool fail(std::string cause) {
    fault_ = std::move(cause);
    return false;
  }

  /// Of the value that comes next.
  std::string path() {
    Level& level = levels_.back();
    const std::string own = level.is_array ? std::to_string(level.containers++) : key_;
    return short_heading(level.path.empty() ? own : level.path + "." + own);
  }

  bool open(Level level) {
    if (++cells_ > kMostCellsOfOneValue) return fail("it holds more than a million values");
    levels_.push_back(std::move(level));
    return levels_.size() <= kMostDepth || fail("it is nested too deeply");
  }

  /// An empty array leaves an empty cell.
  bool close() {
    const Level& level = levels_.back();
    if (level.is_array && level.containers == 0 && !level.list && level.path != "curves" &&
        level.path != "more_curves")
      entries_[level.entry].cells.push_back({level.path, ""});
    levels_.pop_back();
    return true;
  }

  bool scalar(const std::string& value) {
    if (++cells_ > kMostCellsOfOneValue) return fail("it holds more than a million values");
    Level& level = levels_.back();
    std::vector<Cell>& cells = entries_[level.entry].cells;
    if (level.list) {
      cells[*level.list].value += Value::kListSeparator + value;
    } else {
      if (level.is_array) level.list = cells.size();
      cells.push_back({level.is_array ? level.path : path(), value});
    }
    return true;
  }

  /// Moves on to the line of the object that has begun.
  void pass_brace() {
    for (bool passed = false; !passed && at_ < text_.size(); ++at_) {
      line_ += text_[at_] == '\n' ? 1 : 0;
      passed = cursor_.bare(text_[at_]) && text_[at_] == '{';
    }
  }

  std::string_view text_;
  size_t at_ = 0, cells_ = 0;
  JsonCursor cursor_;
  uint64_t line_;
  std::string key_, fault_ = "it is not valid JSON";
  std::vector<Level> levels_;
  std::vector<Entry> entries_;
};

/// The length of the object at the front; kNoEnd if it is not closed, or is nested too deeply.
size_t object_length(std::string_view text) {
  JsonCursor cursor;
  for (size_t i = 0, depth = 0; i < text.size() && depth <= kMostDepth; ++i) {
    if (text[i] == '\n') cursor = {};
    if (!cursor.bare(text[i])) continue;
    if (text[i] == '{') ++depth;
    if (text[i] == '}' && --depth == 0) return i + 1;
  }
  return kNoEnd;
}

void add_entries(std::vector<Entry> entries, InputFile& file) {
  // A category of std-curves only holds its curves.
  const bool is_category = entries.size() > 1 && !entries[1].is_further;
  for (Entry& entry : entries) {
    spell_keys(entry.cells);
    if (is_category && &entry == entries.data()) {
      for (const Cell& cell : entry.cells) {
        if (cell.key != "name" && cell.key != "desc")
          file.warn(entry.line, "ignoring the key " + excerpt(cell.heading) + " beside the curves");
      }
      continue;
    }
    entry.is_curve = has_keys_of_a_curve(entry);
    if (entry.find("field.type") != nullptr) translate_std_curve(entry);
    const Cell* const error = entry.find("error");
    if (error != nullptr && entry.find("line") != nullptr && entry.cells.size() <= 3)
      entry.passed_over = "its request gave no curve: " + printable(error->value, 200);
    file.add(std::move(entry));
  }
}

}  // namespace

bool is_json(std::string_view text) {
  for (text = without_margins(text); is_comment(text);) {
    text = without_margins(text.substr(std::min(text.size(), text.find('\n'))));
  }
  // The second test is for a file whose first row has lost its start.
  return text.starts_with('{') || text.starts_with('[') ||
         text.substr(0, 1 << 16).find("\n{\"") != std::string_view::npos;
}

void read_json(std::string_view text, InputFile& file) {
  uint64_t line = 1;
  size_t brackets = 0;  // Of the array that holds the objects.
  for (size_t length = 0; !text.empty();
       line += std::count(text.begin(), text.begin() + length, '\n'), text.remove_prefix(length)) {
    length = 1;
    if (text[0] == '[' && brackets == 0) {
      ++brackets;
    } else if (text[0] == ']' && brackets > 0) {
      --brackets;
    } else if (text[0] == '{') {
      // An object that spans lines and is broken costs them all only if its first line is a brace.
      const size_t line_length = text.find('\n');
      length = object_length(text);
      std::vector<Entry> entries;
      if (length != kNoEnd) entries = Flattener(text.substr(0, length), line).entries();
      const bool is_spread = without_margins(text.substr(0, line_length)) == "{";
      if (length == kNoEnd && is_spread) {
        length = std::min(text.size(), text.find("\n{", 1));
        entries = {{.line = line, .fault = "its object is not closed"}};
      } else if (length == kNoEnd || (entries[0].fault && length > line_length && !is_spread)) {
        length = line_length;
        entries = Flattener(text.substr(0, length), line).entries();
      }
      add_entries(std::move(entries), file);
    } else if (", \t\n"sv.find(text[0]) == kNoEnd) {
      length = text.find('\n');
      const std::string_view rest = without_margins(text.substr(0, length));
      if (!is_comment(rest)) {
        if (rest.empty()) continue;
        if (rest.starts_with('{')) {  // Behind a mark that cannot be seen.
          length = rest.data() - text.data();
        } else {
          file.add({.line = line,
                    .fault = rest.starts_with("[[") ? "it is nested too deeply"
                                                    : "it is not a JSON object"});
        }
      } else if (const size_t open = rest.find('{'); open < 5 && rest.find(':') != kNoEnd) {
        file.warn(line, "ignoring a comment that would be an entry");
      }
    }
  }
  if (brackets > 0 && (file.entries.empty() || !file.entries.back().fault))
    file.warn(line - 1, "the array is not closed, so the file may have been cut short");
}

}  // namespace cmcrt
