#include "api/files/spellings.h"

#include <algorithm>
#include <map>
#include <set>

#include "api/files/file_text.h"

namespace cmcrt {
namespace {

using Spellings = std::map<std::string, std::string, std::less<>>;

std::string plain_key(std::string_view heading) {
  std::string key = lower_case(without_margins(heading));
  key.erase(0, key.find_first_not_of('-'));
  std::ranges::replace(key, '-', '_');
  std::ranges::replace(key, ' ', '_');
  static const Spellings aliases{{"d", "discriminant"}, {"disc", "discriminant"},
                                 {"field_size", "q"},   {"n", "order"},
                                 {"t", "trace"},        {"label", "name"}};
  return aliases.contains(key) ? aliases.at(key) : key;
}

bool is_known_key(std::string_view key) {
  return request_option(key) != nullptr || key == "name" || key == "p" || key == "j";
}

/// Spellings that count only where no column has the plain one, as they may mean something else.
std::string looser_key(std::string_view heading) {
  static const Spellings aliases{{"|d|", "discriminant"},
                                 {"abs(d)", "discriminant"},
                                 {"cm_discriminant", "discriminant"},
                                 {"prime", "q"},
                                 {"field", "q"},
                                 {"modulus", "q"},
                                 {"field_order", "q"},
                                 {"field_prime", "q"},
                                 {"curve_order", "order"},
                                 {"group_order", "order"},
                                 {"cardinality", "order"},
                                 {"points", "order"},
                                 {"number_of_points", "order"},
                                 {"#e", "order"},
                                 {"frobenius_trace", "trace"},
                                 {"trace_of_frobenius", "trace"},
                                 {"j_invariant", "j"},
                                 {"gx", "generator.x"},
                                 {"gy", "generator.y"}};
  const auto loose = [](std::string_view words) {
    const std::string key = plain_key(words);
    return aliases.contains(key) ? aliases.at(key) : key == "p" ? "q" : key;
  };
  // In "Discriminant (D)" the remark must agree: "q (bits)" is no q.
  const size_t open = heading.find_first_of("(["), close = heading.find_last_of(")]");
  if (open == std::string_view::npos || close == std::string_view::npos || close < open ||
      aliases.contains(plain_key(heading)))
    return loose(heading);
  const std::string key = loose(heading.substr(0, open)),
                    remark = loose(heading.substr(open + 1, close - open - 1));
  const bool agrees =
      remark == key || remark == "decimal" || remark == "optional" || remark == "required";
  return agrees && without_margins(heading.substr(close + 1)).empty() ? key : plain_key(heading);
}

}  // namespace

const OptionRow* request_option(std::string_view key) {
  for (const OptionRow& row : option_rows(RequestKind::kCurve)) {
    if (!key.empty() && (key == field_name(row.keyword) || key == row.former_keyword)) return &row;
  }
  return nullptr;
}

bool is_known_heading(std::string_view heading) {
  return heading.size() < 64 && is_known_key(looser_key(heading));
}

bool has_keys_of_a_curve(const Entry& entry) {
  return std::ranges::all_of(std::array{"q", "j", "a", "b", "order", "twist_order"},
                             [&](const char* key) { return entry.find(key) != nullptr; });
}

void spell_keys(std::vector<Cell>& cells) {
  std::set<std::string> plain;
  for (Cell& cell : cells) {
    cell.key = plain_key(cell.heading);
    plain.insert(cell.key == "p" ? "q" : cell.key);
  }
  for (Cell& cell : cells) {
    if (is_known_key(cell.key)) continue;
    if (std::string key = looser_key(cell.heading); !plain.contains(key)) cell.key = std::move(key);
  }
}

}  // namespace cmcrt
