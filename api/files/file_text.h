// The text of a file, as editors, shells and spreadsheets save it.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace cmcrt {
/// As UTF-8 with plain line feeds, and one at the end. Text that is neither that nor UTF-16 or
/// UTF-32 is read as Windows-1252, with a warning. Throws InputError.
std::string decode_file_text(std::string_view bytes, std::vector<std::string>& warnings);

/// Without white space, no-break spaces and zero-width marks at its ends.
std::string_view without_margins(std::string_view text);

/// Removes the first line, and returns it without its margins.
std::string_view take_trimmed_line(std::string_view& text);

bool is_comment(std::string_view line);

std::string lower_case(std::string_view text);

/// With spaces for its control characters.
std::string plain_name(std::string_view cell);

/// Undoes what spreadsheets and data frames do to a value. Empty if it stands for none.
std::string plain_value(std::string_view cell);

/// Throws InputError for a plain value such as (8), which is how accountants write -8.
void refuse_bracketed_number(const std::string& value);

/// From a plain value such as "yes". Throws InputError, whose message begins with `name`.
bool read_flag(const std::string& value, const std::string& name);

}  // namespace cmcrt
