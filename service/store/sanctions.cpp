#include "service/store/sanctions.h"

#include "cmcrt/store/v1/state.pb.h"

namespace cmcrt {

StoredParts parts_of(const Sanctions& sanctions) {
  store::v1::Sanctions message;
  message.mutable_faulty()->insert(sanctions.faulty.begin(), sanctions.faulty.end());
  for (const std::string& name : sanctions.banned) message.add_banned(name);
  return {kStateFormat, {{"sanctions", message.SerializeAsString()}}};
}

Sanctions load_sanctions(const std::filesystem::path& file) {
  if (!std::filesystem::exists(file)) return {};
  store::v1::Sanctions message;
  if (!message.ParseFromString(PartReader(file).whole("sanctions")))
    refuse_state(file, "it cannot be parsed");
  return {{message.faulty().begin(), message.faulty().end()},
          {message.banned().begin(), message.banned().end()}};
}

}  // namespace cmcrt
