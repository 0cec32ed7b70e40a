// The entry point for libFuzzer; tests/fuzz/run builds and runs it.
#include <cstddef>
#include <cstdint>

#include "tests/fuzz/parsers.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const std::string_view bytes(reinterpret_cast<const char*>(data), size);
  cmcrt::check_parsers(bytes);
  cmcrt::check_file_readers(bytes);
  return 0;
}
