// What people call the columns and keys of a file.
#pragma once

#include "api/files/entry.h"
#include "api/option_table.h"
#include "common/text/message_text.h"

namespace cmcrt {
/// The option of a curve that has this key, or null.
const OptionRow* request_option(std::string_view key);

/// Whether a heading names something that a request or a curve has.
bool is_known_heading(std::string_view heading);

/// Sets each key: the heading in lower case with _ between words, or the name that it stands for.
void spell_keys(std::vector<Cell>& cells);

/// Whether the entry has all the keys that cmcrt gives every curve.
bool has_keys_of_a_curve(const Entry& entry);

/// What a message calls the cell.
inline std::string name_of(const Cell& cell) { return printable(cell.heading, 60); }

/// A heading short enough to be kept with every cell.
inline std::string short_heading(std::string_view heading) {
  return std::string(heading.substr(0, 120));
}

}  // namespace cmcrt
