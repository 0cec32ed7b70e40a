#include "cli/output/answer.h"

#include "api/formats/json.h"

namespace cmcrt {

std::string as_json(const Answer& answer) {
  Json json;
  for (const auto& [key, value] : answer.fields) {
    json[key] = std::visit([](const auto& held) { return Json(held); }, value);
  }
  return json.dump(2) + "\n";
}

}  // namespace cmcrt
