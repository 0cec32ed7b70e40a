// The workers that get no work, as a state folder keeps them.
#pragma once

#include <filesystem>
#include <map>
#include <set>
#include <string>

#include "service/store/part_file.h"

namespace cmcrt {

struct Sanctions {
  std::map<std::string, std::string> faulty;  ///< By name: what showed its arithmetic to be wrong.
  std::set<std::string> banned;               ///< Names and hosts.

  bool operator==(const Sanctions&) const = default;
};

/// The one part `sanctions`, a cmcrt.store.v1.Sanctions.
StoredParts parts_of(const Sanctions& sanctions);
/// None if there is no such file. Throws InputError if it is damaged.
Sanctions load_sanctions(const std::filesystem::path& file);

}  // namespace cmcrt
