// The formats that read_entries knows. Text is as decode_file_text gives it. A reader adds to the
// file, and throws InputError only for a fault of the whole.
#pragma once

#include "api/files/entry.h"

namespace cmcrt {
void read_csv(std::string_view text, InputFile& file);

bool is_json(std::string_view text);
void read_json(std::string_view text, InputFile& file);

/// Gives an entry from the JSON of the std-curves database the keys of every other format.
void translate_std_curve(Entry& entry);

bool is_der(std::string_view bytes);
void read_der(std::string_view bytes, uint64_t line, InputFile& file);

bool is_pem(std::string_view text);
void read_pem(std::string_view text, InputFile& file);

bool is_pbc(std::string_view text);
void read_pbc(std::string_view text, InputFile& file);

}  // namespace cmcrt
