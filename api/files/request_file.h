// The requests for curves in a file.
#pragma once

#include "api/files/entry.h"
#include "api/option_table.h"

namespace cmcrt {
struct RequestRow {
  uint64_t line = 0;
  std::string name{};  ///< As in Entry.
  OptionTexts texts{};
  std::optional<std::string> fault{};  ///< Why it could not be read.
};

struct RequestFile {
  std::vector<RequestRow> rows;
  std::vector<std::string> ignored;  ///< As in InputFile.
};

/// A row's values replace the defaults. Throws InputError only for a fault of the whole file.
RequestFile parse_request_file(std::string_view bytes, const OptionTexts& defaults);

}  // namespace cmcrt
