// A Query as text, field by field. The command line, request files and the job API share these
// names.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "common/input/check_request.h"
#include "common/work/query.h"

namespace cmcrt {

/// Parts the values of a field that takes several.
inline constexpr char kListSeparator = ';';

/// The fields as they were typed. A flag is set when it has any value.
struct QueryText : RequestText {
  std::optional<std::string> factors{}, bits{}, seed{}, search_limit{};
  std::optional<std::string> cofactor{}, prime_twist{}, twist_cofactor{}, cycle{}, supersingular{};
  std::optional<std::string> model{}, a{}, effort{};
};

struct QueryField {
  const char* name;  ///< In the job API and in request files.
  std::optional<std::string> QueryText::*text;
  const char* option;
  const char* value_name;  ///< Empty for a flag.
  const char* help;
  bool takes_several = false;

  [[nodiscard]] bool is_flag() const { return *value_name == '\0'; }
};

std::span<const QueryField> query_fields();

/// The values of a field; none if it is not given. Throws InputError if they are too many.
std::vector<std::string> list_items(const std::optional<std::string>& text);

/// These read the form alone, and throw InputError.
CurveStyle read_style(const QueryText& text);
OrderConditions read_conditions(const QueryText& text);
FieldSearch read_search(const QueryText& text);

/// A checked query for curves, in decimal and with all that was derived filled in.
QueryText to_text(const Query& query);
/// Its inverse. It trusts the mathematics, and throws InputError only for the form.
Query from_text(const QueryText& text);

}  // namespace cmcrt
