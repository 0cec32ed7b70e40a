#include "coordinator/choice/heights.h"

#include <gtest/gtest.h>

#include <algorithm>

#include "common/arith/word.h"
#include "coordinator/choice/repeatable_math.h"
#include "tests/coordinator/stage_values.h"
#include "tests/support/sample_problem.h"

namespace cmcrt {
namespace {

TEST(Heights, BoundTheTrueHeightsOfThePapersTable2Closely) {
  ClassGroup classes(-221'606'831);
  const GaloisGroup galois(classes, kJ);
  const ClassSizes sizes = class_sizes(galois);
  const std::vector<uint32_t>& orders = galois.group().orders();
  const std::vector<std::pair<uint32_t, double>> rows{
      {1, 1983568}, {22, 962794}, {455, 430383}, {1365, 392521}, {5005, 507403}, {30030, 1983568}};
  for (const auto& [n, height] : rows) {
    // The class number, 30030, is squarefree, so G is a product of the cyclic factors.
    std::vector<Placed> placed;
    for (size_t i = 0; i < sizes.bits.size(); ++i) {
      uint32_t coset = 0;
      for (size_t c = 0; c < orders.size(); ++c) {
        if (n % orders[c] != 0) coset = coset * orders[c] + sizes.classes[i][c];
      }
      placed.push_back({coset * n, sizes.bits[i]});
    }
    std::ranges::sort(placed);
    const double bound = decomposition_height(placed, sizes, std::array{30030 / n, n}, 2);
    EXPECT_GE(bound, height) << n;
    EXPECT_LE(bound, 1.15 * height) << n;
  }
}

TEST(Heights, HoldAndAreCloseForEveryInvariant) {
  SeededRandom random(3);
  for (const Invariant invariant : all_invariants()) {
    // The cost of a case grows as its height does.
    const auto size = static_cast<uint64_t>(30'000 * height_factor(invariant));
    int64_t D = 0;
    do {
      D = -static_cast<int64_t>(size + random.below(size));
    } while ((D & 3) > 1 || why_unsuitable(invariant, D));
    Problem request = sample_problem(D, 64, invariant);
    request.method.algorithm = 1;
    for (const Schedule& schedule :
         {make_flat_schedule(request), make_schedule(request, {}, {.most_levels = 0})}) {
      const auto height = static_cast<double>(true_height(request, schedule));
      EXPECT_LE(height, schedule.height_bits[1]) << to_string(invariant) << " " << D;
      EXPECT_LE(schedule.height_bits[1], 1.3 * height + 100) << to_string(invariant) << " " << D;
    }
  }
}

TEST(RepeatableMath, AgreesWithTheLibrary) {
  for (double x = 1e-9; x < 1e19; x *= 1.37) {
    EXPECT_NEAR(lg(x), std::log2(x), 1e-9);
    EXPECT_NEAR(two_to(std::log2(x)) / x, 1, 1e-9);
  }
}

}  // namespace
}  // namespace cmcrt
