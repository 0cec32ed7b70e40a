#include "service/server/ledger.h"

#include <algorithm>

namespace cmcrt {

Ledger::Ledger(const std::vector<bool>& counted) : places_(counted.size(), Place::kSettled) {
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
  drain_others(voter.name, count, taken);
  const auto drain_own = [&](Voter::Self when) {
    const auto own = unconfirmed_.find(voter.name);
    if (voter.confirms_itself == when && own != unconfirmed_.end())
      drain(own->second, Place::kUnconfirmed, count, taken);
  };
  drain_own(Voter::Self::kAtOnce);
  drain(fresh_, Place::kFresh, count, taken);
  drain_own(Voter::Self::kLast);
  return taken;
}

void Ledger::put_back(uint64_t index) {
  if (places_[index] == Place::kOut) enqueue(index);
}

void Ledger::reopen(uint64_t index, const Vote* vote) {
  if (vote != nullptr) votes_[index] = {*vote};
  enqueue(index);
}

VoteCount Ledger::judge(uint64_t index, const Voter& voter, const Fingerprint& print, Hold hold) {
  VoteCount votes_say;
  if (settled(index)) return votes_say;
  if (hold != Hold::kNo || has_result(index)) {
    std::vector<Vote>& votes = votes_[index];
    for (const Vote& vote : votes) {
      if (!vote.print.matches(print)) {
        if (voter.referee) votes_say.refuted.push_back(vote.name);
      } else if (vote.name != voter.name) {
        votes_say.confirmed.push_back(vote.name);
        votes_say.confirmed.push_back(voter.name);
      }
    }
    // A dispute is for the referee alone, since two workers can share a fault.
    const bool agrees = votes.size() == 1 && votes[0].print.matches(print);
    const bool confirms =
        agrees && (votes[0].name != voter.name || voter.confirms_itself != Voter::Self::kNever);
    if (!confirms && !voter.referee) {
      if (!agrees) votes.push_back({voter.name, print, hold == Hold::kForReferee});
      enqueue(index);
      return {};
    }
    votes_.erase(index);
  }
  votes_say.counts = true;
  move(index, Place::kSettled);
  return votes_say;
}

void Ledger::strike_votes(const std::string& name) {
  unconfirmed_.erase(name);
  for (auto entry = votes_.begin(); entry != votes_.end();) {
    const uint64_t index = entry->first;
    const bool struck =
        std::erase_if(entry->second, [&](const Vote& vote) { return vote.name == name; }) > 0;
    entry = entry->second.empty() ? votes_.erase(entry) : std::next(entry);
    if (struck && places_[index] != Place::kOut) enqueue(index);
  }
}

void Ledger::move(uint64_t index, Place place) {
  const auto waits = [](Place at) { return at != Place::kOut && at != Place::kSettled; };
  if (waits(places_[index])) --waiting_;
  if (places_[index] == Place::kFresh) --fresh_count_;
  if (waits(place)) ++waiting_;
  if (place == Place::kFresh) ++fresh_count_;
  places_[index] = place;
}

void Ledger::enqueue(uint64_t index) {
  const auto found = votes_.find(index);
  if (found == votes_.end()) {
    move(index, Place::kFresh);
    fresh_.push_front(index);
  } else if (found->second.size() == 1 && !found->second[0].for_referee) {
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

// One prime of each worker in turn, so that a batch checks as many workers as it can.
void Ledger::drain_others(const std::string& name, uint64_t count, std::vector<uint64_t>& taken) {
  while (taken.size() < count && unconfirmed_.size() > unconfirmed_.count(name)) {
    auto next = unconfirmed_.upper_bound(last_checked_);
    if (next == unconfirmed_.end()) next = unconfirmed_.begin();
    last_checked_ = next->first;
    if (next->first == name) continue;
    drain(next->second, Place::kUnconfirmed, taken.size() + 1, taken);
    if (next->second.empty()) unconfirmed_.erase(next);
  }
}

}  // namespace cmcrt
