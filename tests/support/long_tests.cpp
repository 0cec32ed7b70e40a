#include "tests/support/long_tests.h"

#include <cstdlib>
#include <string_view>

namespace cmcrt {

bool long_tests_enabled() {
  const char* const value = std::getenv("CMCRT_LONG_TESTS");
  return value != nullptr && std::string_view(value) == "1";
}

}  // namespace cmcrt
