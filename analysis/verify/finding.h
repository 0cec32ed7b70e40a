// What became of one claim about a curve.
#pragma once

#include <cstdint>
#include <string>

namespace cmcrt {

enum class Standing : uint8_t { kProved, kProbable, kUndecided, kFalse };

struct Finding {
  Standing standing = Standing::kUndecided;
  std::string detail;
};

}  // namespace cmcrt
