#include "common/rpc/text.h"

#include <xxhash.h>

#include <bit>
#include <random>

#include "common/error.h"
#include "common/text/message_text.h"

namespace cmcrt {

void require_label(std::string_view value, std::string_view what) {
  if (value.empty() || value.size() > 128 || printable(value, 128) != value) {
    throw InputError(std::string(what) + " must be 1 to 128 printable ASCII characters");
  }
}

std::string random_hex(size_t digits) {
  std::random_device entropy;
  std::string text(digits, '0');
  for (char& digit : text) digit = "0123456789abcdef"[entropy() % 16];
  return text;
}

uint64_t digest(std::string_view bytes) { return XXH3_64bits(bytes.data(), bytes.size()); }

std::string_view bytes_of(std::span<const uint64_t> words) {
  static_assert(std::endian::native == std::endian::little);
  return {reinterpret_cast<const char*>(words.data()), words.size_bytes()};
}

}  // namespace cmcrt
