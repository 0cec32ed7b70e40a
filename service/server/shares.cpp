#include "service/server/shares.h"

#include <algorithm>
#include <random>

namespace cmcrt {

uint64_t bytes_with_parts(uint64_t bytes, uint64_t limit) {
  constexpr uint64_t kMostPartBytes = 256'000'000;  // Each checkpoint writes them.
  return std::min(limit, bytes + std::min(2 * bytes, kMostPartBytes));
}

Shares::Shares(Job& job, Authorship& authorship, uint64_t spare_bytes)
    : job_(job), kept_(authorship) {
  if (kept_.authors.empty()) {
    kept_.authors.resize(job.prime_count());
    kept_.digests.resize(job.prime_count());
    const uint64_t fitting = spare_bytes / (sizeof(uint64_t) * job.state().sums.size());
    if (job.mixes_primes()) kept_.parts.resize(std::min<uint64_t>(kMostParts, fitting));
  }
  for (const std::string& name : kept_.names) places_.emplace(name, places_.size());
}

uint64_t Shares::absorb(const Delivery& delivery, Backend backend) {
  if (delivery.indices.empty()) return job_.absorb({}, delivery.result, backend);
  const auto [entry, is_new] = places_.emplace(delivery.worker, kept_.names.size());
  if (is_new) kept_.names.push_back(delivery.worker);
  std::span<uint64_t> part;
  if (!kept_.parts.empty()) {
    std::vector<uint64_t>& own = kept_.parts[entry->second % kept_.parts.size()];
    own.resize(job_.state().sums.size());
    part = own;
  }
  const uint64_t added = job_.absorb(delivery.indices, delivery.result, backend, part);
  for (size_t i = 0; i < delivery.indices.size(); ++i) {
    kept_.authors[delivery.indices[i]] = entry->second + 1;
    kept_.digests[delivery.indices[i]] = delivery.prints[i].digest;
  }
  return added;
}

std::vector<uint64_t> Shares::withdraw(const std::string& name,
                                       const std::function<void(const std::string&)>& on_each) {
  const auto found = places_.find(name);
  if (found == places_.end() || std::ranges::count(kept_.authors, found->second + 1) == 0)
    return {};
  const uint64_t place = found->second, parts = kept_.parts.size();
  const auto goes = [&](uint64_t author) {
    if (!job_.mixes_primes()) return author == place + 1;
    return parts == 0 || (author != 0 && (author - 1) % parts == place % parts);
  };
  std::vector<uint64_t> indices;
  for (uint64_t index = 0; index < job_.prime_count(); ++index) {
    if (!job_.state().counted[index] || !goes(kept_.authors[index])) continue;
    if (kept_.authors[index] != 0) on_each(author(index));
    kept_.authors[index] = 0;
    indices.push_back(index);
  }
  if (parts > 0) {
    job_.withdraw(indices, std::exchange(kept_.parts[place % parts], {}));
  } else {
    job_.withdraw(indices, job_.mixes_primes() ? job_.state().sums : std::span<const uint64_t>());
  }
  return indices;
}

std::string Shares::author(uint64_t index) const {
  return kept_.authors[index] == 0 ? "" : kept_.names[kept_.authors[index] - 1];
}

std::vector<std::pair<uint64_t, Vote>> Shares::claims() const {
  std::vector<std::pair<uint64_t, Vote>> claims;
  for (uint64_t index = 0; index < job_.prime_count(); ++index) {
    if (kept_.authors[index] != 0)
      claims.emplace_back(index, Vote{author(index), {kept_.digests[index]}});
  }
  // Wrong primes come in runs, and a random order meets one of them soonest.
  std::shuffle(claims.begin(), claims.end(), std::mt19937_64(job_.state().round));
  return claims;
}

}  // namespace cmcrt
