#include "service/server/ledger.h"

#include <algorithm>

namespace cmcrt {

Ledger::Ledger(const std::vector<bool>& counted, bool cross_check)
    : cross_check_(cross_check), places_(counted.size(), Place::kSettled) {
  for (uint64_t index = counted.size(); index-- > 0;) {
    if (!counted[index]) enqueue(index);
  }
}

std::vector<uint64_t> Ledger::take(const Voter& voter, uint64_t count) {
  std::vector<uint64_t> taken;
  if (voter.referee) {
    drain(disputed_, Place::kDisputed, count, taken);
    return taken;
  }
  // Confirming comes first, so that a faulty worker is found before it has done much.
  for (auto& [name, queue] : unconfirmed_) {
    if (name != voter.name) drain(queue, Place::kUnconfirmed, count, taken);
  }
  drain(fresh_, Place::kFresh, count, taken);
  if (cross_check_ && voter.may_confirm_itself) {
    drain(unconfirmed_[voter.name], Place::kUnconfirmed, count, taken);
  }
  return taken;
}

void Ledger::put_back(uint64_t index) {
  if (places_[index] == Place::kOut) enqueue(index);
}

Verdict Ledger::judge(uint64_t index, const Voter& voter, uint64_t digest) {
  Verdict verdict;
  if (settled(index)) return verdict;
  verdict.counts = !cross_check_ || voter.referee;
  if (cross_check_) {
    std::vector<Vote>& votes = votes_[index];
    for (const Vote& vote : votes) {
      if (vote.digest != digest) {
        if (voter.referee) verdict.refuted.push_back(vote.name);
      } else if (vote.name != voter.name) {
        verdict.confirmed.push_back(vote.name);
        verdict.confirmed.push_back(voter.name);
      }
    }
    // A dispute is for the referee alone, since two workers can share a fault.
    const bool agrees = votes.size() == 1 && votes[0].digest == digest;
    if (agrees && (votes[0].name != voter.name || voter.may_confirm_itself)) verdict.counts = true;
    if (!verdict.counts) {
      if (!agrees) votes.push_back({voter.name, digest});
      enqueue(index);
      return {};
    }
    votes_.erase(index);
  }
  move(index, Place::kSettled);
  return verdict;
}

void Ledger::strike_votes(const std::string& name) {
  for (auto& [index, votes] : votes_) {
    if (std::erase_if(votes, [&](const Vote& vote) { return vote.name == name; }) > 0 &&
        places_[index] != Place::kOut) {
      enqueue(index);
    }
  }
  unconfirmed_.erase(name);
}

void Ledger::move(uint64_t index, Place place) {
  const auto waits = [](Place at) { return at != Place::kOut && at != Place::kSettled; };
  if (waits(places_[index])) --waiting_;
  if (waits(place)) ++waiting_;
  places_[index] = place;
}

void Ledger::enqueue(uint64_t index) {
  const auto found = votes_.find(index);
  if (found == votes_.end() || found->second.empty()) {
    move(index, Place::kFresh);
    fresh_.push_front(index);
  } else if (found->second.size() == 1) {
    move(index, Place::kUnconfirmed);
    unconfirmed_[found->second[0].name].push_front(index);
  } else {
    move(index, Place::kDisputed);
    disputed_.push_front(index);
  }
}

void Ledger::drain(Queue& queue, Place place, uint64_t count, std::vector<uint64_t>& taken) {
  for (; taken.size() < count && !queue.empty(); queue.pop_front()) {
    if (places_[queue.front()] != place) continue;
    move(queue.front(), Place::kOut);
    taken.push_back(queue.front());
  }
}

}  // namespace cmcrt
