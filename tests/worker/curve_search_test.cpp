#include <gtest/gtest.h>

#include <cmath>
#include <map>
#include <set>
#include <sstream>

#include "common/arith/word.h"
#include "common/classgroup/class_group.h"
#include "tests/support/gp.h"
#include "worker/kernels/kernels.h"
#include "worker/volcano.h"

namespace cmcrt {
namespace {

std::vector<CrtPrime> primes_for(int64_t D, uint32_t v, size_t count) {
  std::vector<CrtPrime> primes;
  for (uint64_t t = 1; primes.size() < count && t < 100'000; ++t) {
    const uint64_t p = (t * t - D * v * v) / 4;
    if (4 * p == t * t - D * v * v && p >= kMinCrtPrime && is_prime(p)) primes.push_back({p, t, v});
  }
  return primes;
}

struct Tally {
  double drawn = 0, expected = 0, searches = 0;
};

// A wrong model of X_1(N), or a wrong rule for a filter, shows as too many draws or no curve.
TEST(CurveSearch, EveryFamilyAndFilterFindsCurvesAtThePredictedRate) {
  std::map<std::string, Tally> tallies;
  std::ostringstream script;
  size_t searches = 0;
  const auto kernels = make_kernels(best_backend());
  for (const int64_t D : {-1'000'003, -1'000'011, -1'000'019, -1'000'039, -1'000'052, -1'000'120}) {
    const uint64_t h = ClassGroup(D).order();
    for (const uint32_t v : {1, 2, 3, 4}) {
      for (const CrtPrime& prime : primes_for(D, v, 150)) {
        const Strategy strategy = best_strategy(D, h, prime);
        const auto limit = static_cast<uint64_t>(30 * strategy.draws);
        const FoundCurve found_curve =
            kernels.front()->find_curve(prime.p, strategy, prime.p, 1000 + limit, {});
        ASSERT_TRUE(found_curve.j) << D << " " << prime.p;
        if (++searches % 2 == 0) {
          script << "print(abs(ellap(ellinit(ellfromj(Mod(" << *found_curve.j << "," << prime.p
                 << "))))) - " << prime.t << ")\n";
        }
        for (const std::string& key :
             {"N=" + std::to_string(strategy.torsion),
              "two=" + std::to_string(static_cast<int>(strategy.two)),
              "three=" + std::to_string(static_cast<int>(strategy.three))}) {
          tallies[key].drawn += static_cast<double>(found_curve.draws);
          tallies[key].expected += strategy.draws;
          ++tallies[key].searches;
        }
      }
    }
  }
  EXPECT_GE(tallies.size(), 15 + 5 + 3);  // Nearly all the families, and every filter.
  for (const auto& [key, tally] : tallies) {
    // Four standard deviations, and the draws that wait in the queues when a search ends.
    const double tolerance = 4 / std::sqrt(tally.searches) + 400 * tally.searches / tally.expected;
    EXPECT_NEAR(tally.drawn / tally.expected, 1, tolerance) << key;
  }
  EXPECT_EQ(gp_integers(script.str()), std::vector(searches / 2, std::vector<Integer>{0}));
}

TEST(CurveSearch, EveryLaneTypeFindsCurvesInEveryFamily) {
  // 720720 is divisible by every N. One such curve order for each class of p that roots allow.
  const auto cases = gp_integers(R"({foreach([3, 5, 7], r, forprime(p = 720720 - 1600, oo,
    if(p % 8 == r, print([p, p + 1 - 720720]); break)))})");
  std::ostringstream script;
  size_t count = 0;
  for (const Backend backend : available_backends()) {
    const auto kernels = make_kernels(backend);
    for (size_t wide = 0; wide < 2; ++wide) {
      for (const auto& row : cases) {
        for (const uint8_t N : kTorsionFamilies) {
          const Strategy strategy{.trace = row[1].get_si(), .torsion = N};
          const auto j = kernels[wide]->find_curve(row[0].get_ui(), strategy, N, 1'000'000, {}).j;
          ASSERT_TRUE(j) << to_string(backend) << " " << int{N};
          script << "print(abs(ellap(ellinit(ellfromj(Mod(" << *j << "," << row[0] << "))))) - abs("
                 << row[1] << "))\n";
          ++count;
        }
      }
    }
  }
  ASSERT_EQ(cases.size(), 3);
  EXPECT_EQ(gp_integers(script.str()), std::vector(count, std::vector<Integer>{0}));
}

TEST(Volcano, EveryCurveOfTheIsogenyClassSettlesOnARootOfTheClassPolynomial) {
  const std::vector<std::pair<int64_t, uint32_t>> cases{{-23, 8},     {-23 * 16, 2}, {-11, 27},
                                                        {-20 * 9, 6}, {-35, 14},     {-8 * 25, 5},
                                                        {-19, 11},    {-4 * 4, 6},   {-3 * 9, 4}};
  for (const auto& [D, v] : cases) {
    const CrtPrime prime = primes_for(D, v, 1).at(0);
    std::ostringstream script;
    script
        << "p = " << prime.p << "; print(lift(polrootsmod(polclass(" << D << "), p)));"
        << "print([j | j <- [1..p-1], j != 1728 % p && abs(ellap(ellinit(ellfromj(Mod(j, p))))) == "
        << prime.t << "])";
    const auto rows = gp_integers(script.str());
    ASSERT_GT(rows.at(1).size(), rows[0].size());
    size_t settled = 0;
    for (const Integer& j : rows[1]) {
      const auto result = settle_in_volcanoes(j.get_ui(), D, prime, 5);
      if (!result) continue;
      ++settled;
      EXPECT_EQ(std::ranges::count(rows[0], Integer(*result)), 1) << D << " " << j;
    }
    EXPECT_GE(2 * settled, rows[1].size()) << D;
  }
}

}  // namespace
}  // namespace cmcrt
