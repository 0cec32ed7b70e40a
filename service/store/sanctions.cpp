#include "service/store/sanctions.h"

#include "cmcrt/store/v1/state.pb.h"
#include "service/store/job_record.h"

namespace cmcrt {

uint64_t Sanctions::last_fault_number() const {
  uint64_t last = 0;
  for (const auto& [name, number] : fault_numbers) last = std::max(last, number);
  return last;
}

uint64_t Sanctions::fault_number_of(const std::string& name) const {
  const auto found = fault_numbers.find(name);
  return found == fault_numbers.end() ? 0 : found->second;
}

std::vector<std::string> doubts_of(const v1::Job& search, const Sanctions& sanctions) {
  std::vector<std::string> doubts;
  for (const v1::WorkerShare& share : search.workers()) {
    const bool is_named = share.name() != kOtherWorkers;
    const uint64_t fault_number =
        is_named ? sanctions.fault_number_of(share.name()) : sanctions.last_fault_number();
    if (share.primes() == 0 || fault_number <= search.findings_seen()) continue;
    const std::string who =
        is_named ? "worker " + share.name() + " did " : "a worker may have done some of ";
    doubts.push_back(
        who + std::to_string(share.primes()) +
        " shards of this search and has since been found faulty, so rows may be missing");
  }
  return doubts;
}

StoredParts parts_of(const Sanctions& sanctions) {
  store::v1::Sanctions message;
  message.mutable_faulty()->insert(sanctions.faulty.begin(), sanctions.faulty.end());
  message.mutable_findings()->insert(sanctions.fault_numbers.begin(),
                                     sanctions.fault_numbers.end());
  for (const std::string& name : sanctions.banned) message.add_banned(name);
  return {kStateFormat, {{"sanctions", message.SerializeAsString()}}};
}

Sanctions load_sanctions(const std::filesystem::path& file) {
  if (!std::filesystem::exists(file)) return {};
  store::v1::Sanctions message;
  if (!message.ParseFromString(PartReader(file).whole("sanctions")))
    refuse_state(file, "it cannot be parsed");
  return {{message.faulty().begin(), message.faulty().end()},
          {message.banned().begin(), message.banned().end()},
          {message.findings().begin(), message.findings().end()}};
}

}  // namespace cmcrt
