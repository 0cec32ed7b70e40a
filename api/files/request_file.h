// A file of requests for curves, CSV or JSON Lines, as spreadsheets and scripts save them.
// docs/curves.md lists what is accepted.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "api/spec_fields.h"

namespace cmcrt {

inline constexpr size_t kMostRequestFileBytes = 16 << 20;
inline constexpr size_t kMostRequestRows = 100'000;

struct RequestRow {
  uint64_t line = 0;   ///< Where it begins, from 1.
  std::string name{};  ///< The user's own, in UTF-8 without control characters; may be empty.
  CurveSpec text{};
  std::optional<std::string> fault{};  ///< Why it could not be read.
};

struct RequestFile {
  std::vector<RequestRow> rows;
  std::vector<std::string> warnings;
};

/// A row's values replace the defaults. Throws InputError only for a fault of the whole file.
RequestFile parse_request_file(std::string_view bytes, const CurveSpec& defaults);

}  // namespace cmcrt
