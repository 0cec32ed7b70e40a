#include "cli/output/answer.h"

#include "api/formats/json.h"
#include "common/text/message_text.h"

namespace cmcrt {

std::string as_json(const Answer& answer) {
  Json json;
  for (const auto& [key, value] : answer.fields) {
    json[key] = std::visit([](const auto& held) { return Json(held); }, value);
  }
  return json.dump(2) + "\n";
}

std::map<std::string, std::string> json_members(const std::string& text) {
  Json json;
  try {
    json =
        Json::parse(text, [](int depth, Json::parse_event_t, const Json&) { return depth <= 1; });
  } catch (const Json::exception& error) {
    throw InputError("the file is not JSON: " + printable(error.what(), 200));
  }
  if (!json.is_object()) throw InputError("the file must hold one JSON object");
  std::map<std::string, std::string> members;
  for (auto member = json.begin(); member != json.end(); ++member) {
    if (member->is_number_float()) {
      throw InputError("put the number " + excerpt(member.key()) + " in quotes, or JSON rounds it");
    }
    members[member.key()] = member->is_string()      ? member->get<std::string>()
                            : member->is_primitive() ? member->dump()
                                                     : "";
  }
  return members;
}

}  // namespace cmcrt
