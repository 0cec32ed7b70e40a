// `cmcrt verify`: every claim of every curve in a file, or of one that options give.
#pragma once

#include <functional>

#include "analysis/verify/description.h"
#include "api/files/entry.h"
#include "cmcrt/options.h"

namespace cmcrt {
/// The first four are the worst standing of a curve's claims.
enum class Verdict : uint8_t { kProved, kProbable, kUndecided, kFalse, kPassedOver, kUnreadable };
inline constexpr std::array kVerdictNames{"proved", "probable",    "undecided",
                                          "false",  "passed_over", "unreadable"};

struct CurveVerdict {
  uint64_t line = 0;  ///< 0 without a file.
  std::string name{};
  Verdict verdict = Verdict::kUnreadable;
  std::string cause{};  ///< Why there is no examination.
  std::optional<Examination> examination{};
  std::vector<std::string> unchecked{}, notes{};
  bool is_extension = false;
};

/// `options` are cells that replace those of the file: D and field_only for every curve, and the
/// others for the first of a single entry. With no file, they are the curve, and what cannot be a
/// curve is refused. Throws InputError and Cancelled.
std::vector<CurveVerdict> verify_curves(
    std::optional<InputFile> file, std::vector<Cell> options, const RunOptions& run,
    const std::function<void(const CurveVerdict&, size_t count)>& on_verdict = {});

}  // namespace cmcrt
