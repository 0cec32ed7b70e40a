// What must hold of the parsers on any bytes. The tests feed it seeded mutations, and libFuzzer
// feeds it through libfuzzer.cpp.
#pragma once

#include <algorithm>
#include <stdexcept>
#include <string>
#include <string_view>

#include "analysis/input/polynomial_file.h"
#include "api/files/claims.h"
#include "api/files/file_text.h"
#include "api/files/request_file.h"
#include "common/error.h"
#include "common/text/number.h"

namespace cmcrt {

inline void check_message(std::string_view message) {
  if (message.size() > 1000 ||
      std::ranges::any_of(message, [](char c) { return c < ' ' || c > '~'; }))
    throw std::logic_error("a message is long or not printable");
}

/// Runs `read`. It must return true, or refuse with a short and printable InputError; anything else
/// throws. Returns whether it read the text.
template <class Read>
bool reads_or_refuses(Read read) {
  try {
    if (!read()) throw std::logic_error("a value changed when it was printed and read again");
    return true;
  } catch (const InputError& error) {
    check_message(error.what());
    return false;
  }
}

/// Returns how many of the two parsers read the bytes.
inline int check_parsers(std::string_view bytes) {
  const bool is_number = reads_or_refuses([&] {
    const Integer x = parse_number("x", bytes);
    return bit_length(x) <= kMaxNumberBits && parse_number("x", x.get_str()) == x;
  });
  const bool is_polynomial = reads_or_refuses([&] {
    const RationalPolynomial f = parse_polynomial_file(bytes);
    std::string text = "0*x";
    for (size_t i = 0; i < f.size(); ++i) {
      if (f[i] != 0) text += "+" + f[i].get_str() + "*x^" + std::to_string(i);
    }
    return f.size() <= kMaxPolynomialDegree + 1 && parse_polynomial_file(text) == f;
  });
  return static_cast<int>(is_number) + static_cast<int>(is_polynomial);
}

/// The reader of files, for requests and for claims. Returns whether some entry was read as either.
inline bool check_file_readers(std::string_view bytes) {
  bool any = false;
  reads_or_refuses([&] {
    const InputFile file = read_entries(bytes);
    const RequestFile requests = parse_request_file(bytes, {});
    for (const std::string& warning : requests.ignored) check_message(warning);
    for (const RequestRow& row : requests.rows) {
      check_message(row.fault.value_or(""));
      any = any || !row.fault;
    }
    if (requests.rows.size() != file.entries.size()) throw std::logic_error("an entry has no row");
    return true;
  });
  reads_or_refuses([&] {
    for (const Entry& entry : read_entries(bytes).entries) {
      const Cell* const q = entry.find("q") != nullptr ? entry.find("q") : entry.find("p");
      any |= !entry.fault && !entry.passed_over && reads_or_refuses([&] {
        // A large field is slow to test and to build, and is no matter of reading.
        if (q != nullptr) parse_bounded("q", plain_value(q->value), 300);
        for (const std::string& heading : read_claims(entry, {}).unchecked) check_message(heading);
        return true;
      });
    }
    return true;
  });
  return any;
}

}  // namespace cmcrt
