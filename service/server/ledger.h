// Which primes of a round wait for a worker, and which results count.
//
// Normally the first result for a prime counts. When cross-checking, a result counts once a second
// one agrees with it; two that differ go to the referee, whose result counts alone.
#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <string>
#include <unordered_map>
#include <vector>

namespace cmcrt {

/// A worker as the ledger sees it.
struct Voter {
  std::string name;
  bool referee = false;
  bool may_confirm_itself = false;  ///< Whether its second result may confirm its first.
};

struct Verdict {
  bool counts = false;                 ///< True exactly once for each prime.
  std::vector<std::string> confirmed;  ///< Workers whose result another party matched.
  std::vector<std::string> refuted;    ///< Workers whose result the referee contradicted.
};

/// Not synchronised.
class Ledger {
 public:
  Ledger(const std::vector<bool>& counted, bool cross_check);

  /// How many primes wait to be taken.
  [[nodiscard]] uint64_t waiting() const { return waiting_; }
  [[nodiscard]] bool settled(uint64_t index) const { return places_[index] == Place::kSettled; }

  /// Up to `count` waiting primes that this worker may work on.
  std::vector<uint64_t> take(const Voter& voter, uint64_t count);

  /// Lets a prime be taken again, before the others. A result for it is still welcome.
  void put_back(uint64_t index);

  /// Records a result by the digest of its residues.
  Verdict judge(uint64_t index, const Voter& voter, uint64_t digest);

  /// Forgets the results of a worker that nobody has confirmed.
  void strike_votes(const std::string& name);

 private:
  enum class Place : uint8_t { kOut, kFresh, kUnconfirmed, kDisputed, kSettled };
  struct Vote {
    std::string name;
    uint64_t digest = 0;
  };
  /// A queue may list primes that have since moved; places_ has the truth.
  using Queue = std::deque<uint64_t>;

  void move(uint64_t index, Place place);
  void enqueue(uint64_t index);
  void drain(Queue& queue, Place place, uint64_t count, std::vector<uint64_t>& taken);

  bool cross_check_;
  std::vector<Place> places_;
  uint64_t waiting_ = 0;
  Queue fresh_;
  std::map<std::string, Queue> unconfirmed_;  ///< By the worker that gave the one result.
  Queue disputed_;
  std::unordered_map<uint64_t, std::vector<Vote>> votes_;
};

}  // namespace cmcrt
