// What `cmcrt verify` prints. docs/verify.md describes it.
#pragma once

#include <span>

#include "api/files/verify_file.h"

namespace cmcrt {
inline size_t count_of(std::span<const CurveVerdict> verdicts, Verdict verdict) {
  return std::ranges::count(verdicts, verdict, &CurveVerdict::verdict);
}

/// Whether some curve was checked, and none is false or unreadable.
bool is_accepted(std::span<const CurveVerdict> verdicts);

/// Such as "line 3 (P-256)".
std::string place_of(const CurveVerdict& curve);

// Each text ends with a newline.

/// `among_others` adds a heading.
std::string as_text(const CurveVerdict& curve, bool among_others);
std::string summary_text(std::span<const CurveVerdict> verdicts);
std::string as_json(std::span<const CurveVerdict> verdicts);

}  // namespace cmcrt
