// Which primes of a round wait for a worker, and which results count.
//
// Normally the first result for a prime counts. One that is held counts once a second agrees with
// it; two that differ go to the referee, whose result counts alone.
#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <string>
#include <unordered_map>
#include <vector>

#include "service/server/lease.h"

namespace cmcrt {

/// A worker as the ledger sees it.
struct Voter {
  /// When its second result may confirm its first.
  enum class Self : uint8_t { kNever, kLast, kAtOnce };

  std::string name;
  bool referee = false;
  Self confirms_itself = Self::kNever;
};

struct VoteCount {
  bool counts = false;                 ///< True exactly once for each prime, until it is reopened.
  std::vector<std::string> confirmed;  ///< Workers whose result another party matched.
  std::vector<std::string> refuted;    ///< Workers whose result the referee contradicted.
};

/// Not synchronised.
class Ledger {
 public:
  explicit Ledger(const std::vector<bool>& counted);

  /// How many primes wait to be taken; and how many of those have no result yet.
  [[nodiscard]] uint64_t waiting() const { return waiting_; }
  [[nodiscard]] uint64_t fresh() const { return fresh_count_; }
  [[nodiscard]] bool settled(uint64_t index) const { return places_[index] == Place::kSettled; }
  [[nodiscard]] bool has_result(uint64_t index) const { return votes_.contains(index); }

  /// Up to `count` waiting primes that this worker may work on.
  std::vector<uint64_t> take(const Voter& voter, uint64_t count);

  /// Lets a prime be taken again, before the others. A result for it is still welcome.
  void put_back(uint64_t index);
  /// Makes a settled prime wait again; with a vote, as if that result were held.
  void reopen(uint64_t index, const Vote* vote = nullptr);

  /// What becomes of the first result for a prime.
  enum class Hold : uint8_t { kNo, kForAny, kForReferee };
  VoteCount judge(uint64_t index, const Voter& voter, const Fingerprint& print, Hold hold);

  /// Forgets the results of a worker that are held.
  void strike_votes(const std::string& name);

 private:
  enum class Place : uint8_t { kOut, kFresh, kUnconfirmed, kDisputed, kSettled };
  /// A queue may list primes that have since moved; places_ has the truth.
  using Queue = std::deque<uint64_t>;

  void move(uint64_t index, Place place);
  void enqueue(uint64_t index);
  void drain(Queue& queue, Place place, uint64_t count, std::vector<uint64_t>& taken);
  void drain_others(const std::string& name, uint64_t count, std::vector<uint64_t>& taken);

  std::vector<Place> places_;
  uint64_t waiting_ = 0, fresh_count_ = 0;
  Queue fresh_;
  std::map<std::string, Queue> unconfirmed_;  ///< By the worker that gave the one result.
  std::string last_checked_;                  ///< Those queues take turns.
  Queue disputed_;
  std::unordered_map<uint64_t, std::vector<Vote>> votes_;  ///< None is empty.
};

}  // namespace cmcrt
