// The result of a question: sentences to read, and the same as one flat JSON object.
#pragma once

#include <string>

#include "api/formats/format.h"
#include "api/formats/json.h"
#include "cli/output/standard_output.h"

namespace cmcrt {

struct Answer {
  std::string text;  ///< Without its last newline.
  Json json = Json::object();
};

inline void print_answer(const Answer& answer, Format format) {
  write_output((format == Format::kJson ? answer.json.dump(2) : answer.text) + "\n");
}

}  // namespace cmcrt
