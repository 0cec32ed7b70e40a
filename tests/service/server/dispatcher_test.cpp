// The dispatcher without a network, so that ThreadSanitizer sees all of its synchronisation.
#include "service/server/dispatcher.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <random>
#include <thread>
#include <utility>

#include "service/server/batch_size.h"

namespace cmcrt {
namespace {

using namespace std::chrono_literals;
using testing::Each;

/// A round with one residue for each prime, whose true value is p - 1.
std::shared_ptr<const Round> toy_round(const std::string& job, uint64_t primes, uint32_t failures) {
  auto plan = std::make_shared<Plan>();
  plan->tower = {1};
  auto round = std::make_shared<Round>();
  round->job = job;
  round->plan = plan;
  for (uint64_t i = 0; i < primes; ++i) round->primes.push_back({kMinCrtPrime + i});
  round->counted.resize(primes);
  round->failures = failures;
  round->seconds_per_prime = 1e-3;
  return round;
}

Result toy_result(const Lease& lease, bool truthful) {
  Result result;
  for (const CrtPrime& prime : lease.task.primes) {
    result.primes.push_back({prime.p, 0, {truthful ? prime.p - 1 : 0}});
  }
  return result;
}

/// Reports twice, and now and then vanishes with its lease and joins again.
void work_erratically(Dispatcher& dispatcher, const WorkerInfo& worker, unsigned seed,
                      const std::stop_token& stop) {
  std::mt19937 random(seed);
  uint64_t session = dispatcher.join(worker);
  while (!stop.stop_requested()) {
    for (const auto& lease : dispatcher.lease(session, 1, 10ms, stop)) {
      if (random() % 8 == 0) {
        dispatcher.leave(std::exchange(session, dispatcher.join(worker)), random() % 2 == 0);
        continue;
      }
      dispatcher.report(session, *lease, toy_result(*lease, worker.name != "liar"));
      EXPECT_FALSE(dispatcher.report(session, *lease, toy_result(*lease, true)));
    }
  }
}

void expect_each_prime_once(const std::vector<std::string>& names, uint32_t failures) {
  constexpr uint64_t kPrimes = 5'000;
  Dispatcher dispatcher;
  // Connected throughout, so that no worker is ever alone and may confirm itself.
  dispatcher.join({"bystander"});
  dispatcher.open(toy_round("job", kPrimes, failures));
  std::vector<std::jthread> threads;
  for (unsigned i = 0; i < names.size(); ++i) {
    threads.emplace_back([&, i](const std::stop_token& stop) {
      work_erratically(dispatcher, {names[i], 1, i + 1, names[i] == "referee"}, i, stop);
    });
  }
  std::vector<int> times_counted(kPrimes);
  for (uint64_t counted = 0; counted < kPrimes;) {
    const Harvest harvest = dispatcher.collect("job", 300s, {});
    ASSERT_FALSE(harvest.empty() || harvest.failure);
    for (const Exclusion& exclusion : harvest.exclusions) EXPECT_EQ(exclusion.worker, "liar");
    for (const Delivery& delivery : harvest.deliveries) {
      for (const uint64_t index : delivery.indices) ++times_counted[index], ++counted;
      for (const Residues& prime : delivery.result.primes) ASSERT_EQ(prime.values[0], prime.p - 1);
    }
  }
  threads.clear();
  EXPECT_THAT(times_counted, Each(1));
  EXPECT_TRUE(dispatcher.collect("job", 0s, {}).deliveries.empty());
}

TEST(Dispatcher, CountsEachPrimeOnceAmongErraticWorkers) {
  expect_each_prime_once({"a", "b", "c", "d"}, 0);
}

TEST(Dispatcher, CountsNoLieWhenCrossChecking) {
  expect_each_prime_once({"a", "liar", "b", "referee"}, 1);
}

TEST(Dispatcher, GivesALateJobAnEqualShareAndNoMore) {
  Dispatcher dispatcher;
  const uint64_t session = dispatcher.join({"worker", 100});
  dispatcher.open(toy_round("early", 10'000, 0));
  ASSERT_EQ(dispatcher.lease(session, 50, 0s, {}).size(), 50);
  dispatcher.open(toy_round("late", 10'000, 0));
  int late = 0;
  for (const auto& lease : dispatcher.lease(session, 50, 0s, {}))
    late += lease->round->job == "late";
  EXPECT_NEAR(late, 25, 1);
}

TEST(Dispatcher, KeepsNoJobFromItsLastPrimesByServingAnotherAhead) {
  Dispatcher dispatcher;
  const uint64_t session = dispatcher.join({"worker", 1, 8});
  dispatcher.open(toy_round("long", 10'000, 0));
  const auto running = dispatcher.lease(session, 1, 0s, {}).at(0);
  dispatcher.open(toy_round("short", 5, 0));
  EXPECT_TRUE(dispatcher.lease(session, 1, 0s, {}).empty());
  dispatcher.report(session, *running, toy_result(*running, true));
  EXPECT_EQ(dispatcher.lease(session, 1, 0s, {}).at(0)->round->job, "short");
}

TEST(BatchSize, IsBoundedByGrowthTimeBytesAndTheEnd) {
  const BatchFacts free{.lanes = 8, .largest_done = 1'000'000, .waiting = 1'000'000};
  const auto with = [&](auto BatchFacts::*field, auto value) {
    BatchFacts facts = free;
    facts.*field = value;
    return batch_size(facts);
  };
  EXPECT_EQ(batch_size(free), kMaxBatchPrimes);
  EXPECT_EQ(with(&BatchFacts::largest_done, 0), 8);
  EXPECT_EQ(with(&BatchFacts::largest_done, 24), 48);
  EXPECT_EQ(with(&BatchFacts::seconds_per_prime, 0.01), 24);
  EXPECT_EQ(with(&BatchFacts::seconds_per_prime, 100.0), 8);
  EXPECT_EQ(with(&BatchFacts::residue_count, 1'000), 256);
  EXPECT_EQ(with(&BatchFacts::residue_count, 100'000'000), 1);
  EXPECT_EQ(with(&BatchFacts::waiting, 100), 24);
}

}  // namespace
}  // namespace cmcrt
