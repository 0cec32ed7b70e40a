// The workers that get no work, as a state folder keeps them.
#pragma once

#include <filesystem>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "cmcrt/v1/jobs.pb.h"
#include "service/store/part_file.h"

namespace cmcrt {

struct Sanctions {
  std::map<std::string, std::string> faulty;  ///< By name: what showed its arithmetic to be wrong.
  std::set<std::string> banned;               ///< Names and hosts.
  /// The number of the last fault of each name that has been faulty. It outlasts `--allow`,
  /// since what the worker did before stays in doubt.
  std::map<std::string, uint64_t> fault_numbers;

  [[nodiscard]] uint64_t last_fault_number() const;
  /// 0 if there is none.
  [[nodiscard]] uint64_t fault_number_of(const std::string& name) const;

  bool operator==(const Sanctions&) const = default;
};

/// For each worker that had a share in the search, and has been found faulty without the job acting
/// on that: a sentence that says so.
std::vector<std::string> doubts_of(const v1::Job& search, const Sanctions& sanctions);

/// The one part `sanctions`, a cmcrt.store.v1.Sanctions.
StoredParts parts_of(const Sanctions& sanctions);
/// None if there is no such file. Throws InputError if it is damaged.
Sanctions load_sanctions(const std::filesystem::path& file);

}  // namespace cmcrt
