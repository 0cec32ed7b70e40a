// Sutherland, "Accelerating the CM method": the worked example of sections 3.1, 4.1 and 5.2, and
// Table 2.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "tests/coordinator/stage_values.h"
#include "tests/support/sample_problem.h"

namespace cmcrt {
namespace {

using testing::ElementsAre;

class PaperExample : public testing::Test {
 protected:
  static Problem request(unsigned algorithm) {
    return {-971, {{1029167, 2028}}, {algorithm, kJ, 5}};
  }

  [[nodiscard]] Plan plan(Stage stage, std::vector<Integer> weights) const {
    Plan result = schedule_.plan;
    result.stage = stage;
    result.weights = std::move(weights);
    return result;
  }

  /// The same on every back end.
  static std::vector<uint64_t> modulo_263(Plan plan) {
    plan.lift = {};
    const PreparedPlan prepared(std::make_shared<const Plan>(plan));
    std::vector<uint64_t> values =
        Engine(Backend::kPortable).run(prepared, {{{263, 9, 1, 252}}}).primes[0].values;
    for (const Backend backend : available_backends()) {
      EXPECT_EQ(Engine(backend).run(prepared, {{{263, 9, 1}}}).primes[0].values, values);
    }
    return values;
  }

  [[nodiscard]] std::vector<Integer> modulo_q(const Plan& plan) const {
    return stage_values(plan, schedule_.primes, 1029167);
  }

  Schedule schedule_ = make_schedule(request(2));
};

TEST_F(PaperExample, HasThreeOrbitsOfFive) { EXPECT_THAT(schedule_.plan.tower, ElementsAre(3, 5)); }

TEST_F(PaperExample, V) {
  EXPECT_THAT(modulo_263(plan(Stage::kOrbitTraces, {})), ElementsAre(59, 104, 2));
  EXPECT_THAT(modulo_q(plan(Stage::kOrbitTraces, {})), ElementsAre(760884, 829791, 947907));
}

TEST_F(PaperExample, TheWkWithEitherKindOfWeight) {
  const Integer y = 336976;
  const Plan powers = plan(Stage::kOrbitPolynomial, {1, y, y * y});
  const Plan reduced = plan(Stage::kOrbitPolynomial, {1, y, y * y % 1029167});
  EXPECT_THAT(modulo_263(powers), ElementsAre(227, 79, 44, 242, testing::_));
  EXPECT_THAT(modulo_263(reduced), ElementsAre(195, 173, 159, 135, testing::_));
  for (const Plan& either : {powers, reduced}) {
    EXPECT_THAT(modulo_q(either), ElementsAre(180694, 270105, 92440, 110998, testing::_));
  }
}

TEST_F(PaperExample, AlgorithmOneGivesVAndTheWk) {
  Plan whole = make_schedule(request(1)).plan;
  whole.weights = {1};
  const auto _ = testing::_;
  // V, then the coefficients of Y^0, Y^1 and Y^2 in W_0 to W_4. The paper misprints 227 as 277.
  EXPECT_THAT(modulo_263(whole), ElementsAre(59, 104, 2, 152, 153, 227, 244, _, 259, 41, 117, 115,
                                             _, 32, 169, 148, 107, _));
  EXPECT_THAT(modulo_q(whole),
              ElementsAre(760884, 829791, 947907, 363724, 616131, 908580, 68659, _, 130975, 135971,
                          479879, 1000285, _, 975377, 240332, 126738, 340801, _));
}

TEST_F(PaperExample, TheBoundIs340BitsAndTheHeight324) {
  const Schedule one_stage = make_schedule(request(1));
  EXPECT_EQ(one_stage.height_bits[1], 340);
  EXPECT_NEAR(static_cast<double>(true_height(request(1), one_stage)), 324, 1);
}

}  // namespace
}  // namespace cmcrt
