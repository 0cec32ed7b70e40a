// Jobs that ask for more than one curve.
#include <gtest/gtest.h>

#include <sstream>

#include "common/error.h"
#include "tests/support/gp.h"
#include "tests/support/local_curve.h"
#include "tests/support/pari_oracle.h"
#include "tests/support/sample_problem.h"

namespace cmcrt {
namespace {

JobState finished(const Problem& request) { return Job(finished_job(request)).state(); }

TEST(Goals, SeveralFieldsShareBothStages) {
  Problem request = sample_problem(-30'011, 100, {}, 1);
  for (const unsigned bits : {20, 300, 100}) {
    const FieldRequest other = sample_problem(request.D, bits).fields.at(0);
    request.fields.push_back({other.q, -other.trace});
  }
  const JobState state = finished(request);
  EXPECT_EQ(state.round, 2);
  ASSERT_EQ(state.curves.size(), 1 + 3);
  PariOracle oracle;
  for (const Curve& curve : state.curves) oracle.add(curve.q.get_str(), request.D, curve);
  EXPECT_EQ(oracle.objections(), std::vector<std::string>());
}

TEST(Goals, TheClassPolynomialIsParisOverZAndModuloAMultipleOfCrtPrimes) {
  const auto rows =
      gp_integers("H = Vecrev(polclass(-971)); print(H); print(1000!); print(H % 1000!)");
  EXPECT_EQ(by_crt(-971), rows.at(0));
  EXPECT_EQ(by_crt(-971, rows.at(1).at(0)), rows.at(2));
}

TEST(Goals, APolynomialThatOutgrowsMemoryIsRefusedBeforeItIsBegun) {
  const Problem request{-971, {}, {1, kJ}, Goal::kClassPolynomial};
  Schedule schedule = make_schedule(request);
  EXPECT_NO_THROW(LocalHost(RunOptions()).admit(request, schedule));
  schedule.plan.group = schedule.plan.tower = {1U << 30};
  schedule.primes.resize(100'000, schedule.primes.front());
  EXPECT_THROW(LocalHost(RunOptions()).admit(request, schedule), InputError);
}

TEST(Goals, TheDecompositionMultipliesBackToTheClassPolynomial) {
  for (const auto& [D, n] : {std::pair{-971, 5}, {-971, 15}, {-971, 1}, {-5460, 4}, {-163, 1}}) {
    const JobState state = finished({D, {}, {1, kJ, n}, Goal::kDecomposition});
    ASSERT_EQ(state.schedule.plan.tower.size(), 2);
    std::ostringstream script;
    script << "n = " << n << "; m = " << state.schedule.plan.tower[0] << "; c = [1";
    for (const Integer& coefficient : state.coefficients) script << "," << coefficient;
    script << "][^1]; V = y^m + Polrev(c[1..m], y);"
           << "U = V' * x^n + sum(e = 0, m - 1, y^e * Polrev(c[m + e * n + 1..m + e * n + n]));"
           << "R = polresultant(V, U, y); print(R / pollead(R) == polclass(" << D << "))";
    EXPECT_EQ(run_gp(script.str()), "1\n") << D << " " << n;
  }
}

}  // namespace
}  // namespace cmcrt
