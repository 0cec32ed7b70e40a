#include "api/files/request_file.h"

#include <set>

#include "api/files/file_text.h"
#include "api/files/spellings.h"
#include "common/arith/big_field.h"
#include "common/arith/prime_power.h"
#include "common/limits.h"
#include "common/text/message_text.h"
#include "common/text/number.h"
#include "curves/subgroup.h"

namespace cmcrt {
namespace {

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

const OptionRow* option_of(const Cell& cell) {
  return request_option(cell.key == "p" ? "q" : cell.key);
}

Integer number_of(const Cell& cell) {
  return parse_bounded(name_of(cell), plain_value(cell.value), kMaxFieldBits + 1);
}

/// A finished curve asks for one with its field, order and subgroup, and with its D.
void ask_for_like(const Entry& entry, OptionTexts& texts) {
  const auto number = [&](const char* key) {
    const Cell* const cell = entry.find(key);
    return cell != nullptr ? std::optional(number_of(*cell)) : std::nullopt;
  };
  const std::optional<Integer> q = number("q"), cofactor = number("cofactor");
  std::optional<Integer> order = number("order"), subgroup;
  for (const char* key : {"subgroup_order", "subgroup", "generator_order"}) {
    if (!subgroup) subgroup = number(key);
  }
  if (!order && subgroup && cofactor) order = *subgroup * *cofactor;
  if (!q || !order || *q < 2) throw InputError("its field or its order is missing");
  texts["q"] = q->get_str(), texts["order"] = order->get_str();
  texts.erase("trace"), texts.erase("supersingular");
  if (const std::optional<Integer> D = number("discriminant")) texts["D"] = D->get_str();
  const bool has_generator = !texts.contains("effort") || texts["effort"] != "0";
  if (subgroup && is_probable_prime(*subgroup) && has_generator)
    texts["subgroup"] = subgroup->get_str();
  if ((*q + 1 - *order) % as_power(*q).base == 0) texts["supersingular"] = "";
}

void check_embedding_degree(const Entry& entry, const Cell& cell) {
  const Cell* const q = entry.find("q") != nullptr ? entry.find("q") : entry.find("p");
  if (q == nullptr) throw InputError(name_of(cell) + " needs q");
  const Integer r = number_of(*entry.find("subgroup"));
  const uint64_t k = parse_count(name_of(cell), plain_value(cell.value), 1, 1000);
  const std::vector<PairingPart> parts = pairing_parts(abs(number_of(*q)), r > 0 ? r : 1, k);
  if (parts.empty() || parts.front().degree != k)
    throw InputError("the subgroup does not have the embedding degree " + std::to_string(k));
}

class RowReader {
 public:
  RowReader(const OptionTexts& defaults, InputFile& file) : defaults_(defaults), file_(file) {}

  /// Throws InputError for a name that comes twice, or that looks misspelt.
  static void check_keys(const Entry& entry) {
    std::set<const OptionRow*> seen;
    for (const Cell& cell : entry.cells) {
      if (const OptionRow* const option = option_of(cell)) {
        if (!seen.insert(option).second)
          throw InputError(
              field_name(option->former_keyword == cell.key ? cell.key : option->keyword) +
              " is given twice");
        continue;
      }
      const std::string outer = cell.key.substr(0, cell.key.find('.'));
      if (outer != cell.key && (outer == "field" || is_known_heading(outer)) && outer != "name")
        throw InputError(excerpt(cell.heading) + " is unknown: " + outer +
                         " must be a plain value");
      for (const OptionRow& option : option_rows(RequestKind::kCurve)) {
        for (const std::string& name : {field_name(option.keyword), option.former_keyword}) {
          if (is_slip_for(cell.key, name))
            throw InputError(excerpt(cell.heading) + " is unknown; did you mean " + name + "?");
        }
      }
    }
  }

  RequestRow row_of(const Entry& entry) {
    RequestRow row{entry.line, entry.name, defaults_,
                   entry.fault ? entry.fault : entry.passed_over};
    try {
      if (row.fault) return row;
      if (entry.is_curve) {
        warn_once(entry, "",
                  "taking only the field, order, subgroup and D of each curve; another curve with "
                  "those may come out");
        ask_for_like(entry, row.texts);
        return row;
      }
      check_keys(entry);
      for (const Cell& cell : entry.cells) read_cell(entry, cell, row.texts);
    } catch (const InputError& error) {
      row.fault = error.what();
    }
    return row;
  }

 private:
  void warn_once(const Entry& entry, const std::string& subject, const std::string& text) {
    if (warned_.insert(subject).second) file_.warn(entry.line, text);
  }

  void read_cell(const Entry& entry, const Cell& cell, OptionTexts& texts) {
    const OptionRow* const option = option_of(cell);
    const std::string value = plain_value(cell.value);
    if (value.empty() || cell.key == "name") return;
    // The rows of `cmcrt search` have these two beside their subgroup. x only names the curve.
    if (entry.find("subgroup") != nullptr && (cell.key == "x" || cell.key == "embedding_degree")) {
      if (cell.key != "x") check_embedding_degree(entry, cell);
      return;
    }
    if (option == nullptr) {
      const std::string heading = cell.heading.substr(0, cell.heading.find('.', 1));
      return warn_once(entry, "." + heading,
                       "ignoring " + (cell.key.empty() ? printable(heading, 60)
                                                       : "the column " + excerpt(heading)));
    }
    refuse_bracketed_number(value);
    const std::string name = name_of(cell);
    // A value that cannot be read is refused by the name that the file gives it.
    RequestOptions unused;
    option->codec.read(name, value, unused);
    texts[option->keyword] = value;
    if (option->is_flag() && !read_flag(value, name)) texts.erase(option->keyword);
  }

  const OptionTexts& defaults_;
  InputFile& file_;
  std::set<std::string> warned_;
};

}  // namespace

RequestFile parse_request_file(std::string_view bytes, const OptionTexts& defaults) {
  InputFile file = read_entries(bytes);
  for (const Entry& header : file.headers) {
    try {
      if (!has_keys_of_a_curve(header)) RowReader::check_keys(header);
    } catch (const InputError& error) {
      throw InputError("line " + std::to_string(header.line) + ": " + error.what());
    }
  }
  if (file.entries.empty()) throw InputError("the file has no requests");
  RowReader reader(defaults, file);
  RequestFile requests;
  for (const Entry& entry : file.entries) requests.rows.push_back(reader.row_of(entry));
  requests.ignored = std::move(file.ignored);
  return requests;
}

}  // namespace cmcrt
