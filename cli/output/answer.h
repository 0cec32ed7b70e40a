// The result of a question: sentences to read, and the same as one flat JSON object.
#pragma once

#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "api/formats/format.h"
#include "cli/output/standard_output.h"

namespace cmcrt {

struct Answer {
  using Value = std::variant<bool, std::string, std::vector<std::string>, std::nullptr_t>;

  std::string text;  ///< Without its last newline.
  std::vector<std::pair<std::string, Value>> fields;

  void add(std::string key, Value value) { fields.emplace_back(std::move(key), std::move(value)); }
};

std::string as_json(const Answer& answer);

inline void print_answer(const Answer& answer, Format format) {
  write_output(format == Format::kJson ? as_json(answer) : answer.text + "\n");
}

}  // namespace cmcrt
