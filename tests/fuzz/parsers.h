// What must hold of the parsers on any bytes. The tests feed it seeded mutations, and libFuzzer
// feeds it through libfuzzer.cpp.
#pragma once

#include <algorithm>
#include <stdexcept>
#include <string>
#include <string_view>

#include "analysis/input/polynomial_file.h"
#include "common/error.h"
#include "common/text/number.h"

namespace cmcrt {

/// Runs `read`. It must return true, or refuse with a short and printable InputError; anything else
/// throws. Returns whether it read the text.
template <class Read>
bool reads_or_refuses(Read read) {
  try {
    if (!read()) throw std::logic_error("a value changed when it was printed and read again");
    return true;
  } catch (const InputError& error) {
    const std::string_view message = error.what();
    if (message.size() > 1000 ||
        std::ranges::any_of(message, [](char c) { return c < ' ' || c > '~'; })) {
      throw std::logic_error("a message is long or not printable");
    }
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

}  // namespace cmcrt
