// Explicit parameters (SEC 1, section C.2), as DER or PEM. They are read here because OpenSSL turns
// away parameters that are false, and those must get as far as their check.
#include <utility>

#include "api/files/file_text.h"
#include "api/files/readers.h"
#include "common/arith/integer.h"
#include "common/text/message_text.h"

namespace cmcrt {
namespace {

using namespace std::string_view_literals;  // NOLINT(google-build-using-namespace)

enum Tag : char { kInteger = 2, kBits = 3, kOctets = 4, kIdentifier = 6, kSequence = 0x30 };

constexpr std::string_view kFieldTypes =
    "\x2a\x86\x48\xce\x3d\x01";  // 1.2.840.10045.1, then 1 or 2.
constexpr std::string_view kBegin = "-----BEGIN ", kEnd = "-----END ";

/// Removes the element at the front, and returns its contents. Throws InputError.
std::string_view take_element(std::string_view& bytes, Tag tag, const char* name) {
  const auto refuse = [&](const char* cause) {
    return InputError(std::string("its ") + name + " is " + cause);
  };
  if (bytes.size() < 2 || bytes[0] != tag) throw refuse("missing");
  size_t length = static_cast<unsigned char>(bytes[1]), start = 2;
  if (length >= 128) {
    start += length - 128;
    if (start == 2 || start > 6 || start > bytes.size()) throw refuse("damaged");
    length = 0;
    for (const char byte : bytes.substr(2, start - 2))
      length = length << 8 | static_cast<unsigned char>(byte);
  }
  if (length > bytes.size() - start) throw refuse("cut short");
  const std::string_view contents = bytes.substr(start, length);
  bytes.remove_prefix(start + length);
  return contents;
}

Integer big_endian(std::string_view bytes) {
  Integer n;
  mpz_import(n.get_mpz_t(), bytes.size(), 1, 1, 0, 0, bytes.data());
  return n;
}

class ParameterReader {
 public:
  explicit ParameterReader(Entry& entry) : entry_(entry) {}

  void read(std::string_view body) {
    take_element(body, kInteger, "version");
    std::string_view field = take_element(body, kSequence, "field");
    const std::string_view type = take_element(field, kIdentifier, "field type");
    if (type == std::string(kFieldTypes) + '\2') {
      entry_.passed_over = "its field is binary, and the characteristic must be above 3";
      return;
    }
    if (type != std::string(kFieldTypes) + '\1') throw InputError("its field type is unknown");
    const Integer p = integer(field, "prime", "q");
    std::string_view curve = take_element(body, kSequence, "curve");
    add("A", "a", big_endian(take_element(curve, kOctets, "A")));
    add("B", "b", big_endian(take_element(curve, kOctets, "B")));
    if (!curve.empty()) add("seed", "", big_endian(take_element(curve, kBits, "seed")));
    read_generator(take_element(body, kOctets, "generator"));
    const Integer n = integer(body, "order", "generator_order");
    if (body.starts_with(kInteger)) {
      integer(body, "cofactor", "cofactor");
    } else if (n * n > 16 * p) {  // Then Hasse's interval holds at most one multiple.
      add("cofactor", "cofactor", (p + 1 + n / 2) / n);
    }
    if (!body.empty() || !curve.empty() || !field.empty()) add("further fields", "", 1);
  }

 private:
  void add(const char* heading, const char* key, const Integer& value) {
    entry_.cells.push_back({heading, "0x" + value.get_str(16), key});
  }

  Integer integer(std::string_view& bytes, const char* heading, const char* key) {
    const std::string_view contents = take_element(bytes, kInteger, heading);
    if (contents.empty() || (contents[0] & 0x80) != 0)
      throw InputError(std::string("its ") + heading + " is not a positive number");
    Integer value = big_endian(contents);
    add(heading, key, value);
    return value;
  }

  /// The first byte says which of y and its parity follow x (SEC 1, section 2.3.3, and X9.62).
  void read_generator(std::string_view point) {
    const char form = point.empty() ? '\0' : point[0];
    const bool has_y = form == 4 || form == 6 || form == 7;
    if (!(has_y && point.size() % 2 == 1) && form != 2 && form != 3)
      throw InputError("its generator is not an encoded point");
    const size_t size = has_y ? point.size() / 2 : point.size() - 1;
    add("generator", "generator.x", big_endian(point.substr(1, size)));
    if (has_y) add("generator", "generator.y", big_endian(point.substr(1 + size)));
    if (form != 4) add("generator", "generator.parity", form % 2);
  }

  Entry& entry_;
};

std::string from_base64(std::string_view text) {
  constexpr std::string_view kDigits =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string bytes;
  uint32_t pending = 0, bits = 0;
  for (const char c : text.substr(0, text.find_last_not_of('=') + 1)) {
    const size_t digit = kDigits.find(c);
    if (digit == std::string_view::npos)
      throw InputError("its block is not base64, at " + excerpt({&c, 1}));
    pending = pending << 6 | digit;
    if ((bits += 6) >= 8) bytes += static_cast<char>(pending >> (bits -= 8));
  }
  if (bytes.empty()) throw InputError("its block is empty");
  return bytes;
}

}  // namespace

// A short sequence that begins with the version is no text, as that has the bytes 2 and 1.
bool is_der(std::string_view bytes) {
  if (bytes.starts_with(kIdentifier))
    return bytes.size() > 2 && static_cast<size_t>(bytes[1]) + 2 == bytes.size();
  return bytes.starts_with(kSequence) &&
         bytes.substr(0, 8).find("\2\1"sv) != std::string_view::npos;
}

void read_der(std::string_view bytes, uint64_t line, InputFile& file) {
  while (!bytes.empty()) {
    Entry entry{.line = line, .is_curve = true};
    try {
      if (bytes.starts_with(kIdentifier)) {
        take_element(bytes, kIdentifier, "name");
        entry.passed_over =
            "it only names a curve; `openssl ecparam -param_enc explicit` writes its parameters";
      } else {
        ParameterReader(entry).read(take_element(bytes, kSequence, "sequence of parameters"));
      }
    } catch (const InputError& error) {
      entry.fault = std::string("it is not explicit EC parameters: ") + error.what();
      bytes = {};
    }
    file.add(std::move(entry));
  }
}

bool is_pem(std::string_view text) {
  while (!text.empty()) {
    if (take_trimmed_line(text).starts_with(kBegin)) return true;
  }
  return false;
}

void read_pem(std::string_view text, InputFile& file) {
  std::string label, body;
  uint64_t first = 0;  // The line that began the open block.
  bool warned = false;
  const auto spoil = [&](const std::string& cause) {
    file.add({.line = std::exchange(first, 0), .fault = cause});
  };
  for (uint64_t line = 1; !text.empty(); ++line) {
    const std::string_view content = take_trimmed_line(text);
    if (content.starts_with(kBegin)) {
      if (first != 0) spoil("its block has no END line");
      first = line, label = content.substr(kBegin.size()), body.clear(), warned = false;
    } else if (first == 0) {
      if (content.starts_with(kEnd)) {
        file.add({.line = line, .fault = "its block has no BEGIN line"});
      } else if (!content.empty() && !is_comment(content) && !std::exchange(warned, true)) {
        file.warn(line, "ignoring the text outside the PEM blocks");
      }
    } else if (!content.starts_with(kEnd)) {
      body += content;
    } else if (content.substr(kEnd.size()) != label) {
      spoil("its BEGIN and END lines do not match");
    } else if (label != "EC PARAMETERS-----" && label != "SM2 PARAMETERS-----") {
      file.add({.line = std::exchange(first, 0),
                .passed_over = "it is a block " + excerpt(label.substr(0, label.find('-'))) +
                               ", and not EC PARAMETERS"});
    } else {
      std::string bytes;
      try {
        bytes = from_base64(body);
      } catch (const InputError& error) {
        spoil(error.what());
      }
      read_der(bytes, std::exchange(first, 0), file);
    }
  }
  if (first != 0) spoil("its block has no END line");
}

}  // namespace cmcrt
