// Each step of making a subfield, against PARI or against its definition.
#include "coordinator/subfield/subfield.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <map>
#include <set>

#include "common/arith/word.h"
#include "common/arith/word_roots.h"
#include "tests/coordinator/stage_values.h"
#include "tests/support/gp.h"
#include "tests/support/probed_job.h"
#include "tests/support/sample_problem.h"

namespace cmcrt {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

std::string in_gp(const std::vector<Integer>& entries) {
  std::string text;
  for (const Integer& entry : entries) text += (text.empty() ? "[" : ",") + entry.get_str();
  return text + "]";
}

Subfield subfield_of(const Job& job) { return {*job.plan(), probe_of(job), {}}; }

TEST(Subfield, HasRootsInCToTheLastBit) {
  SeededRandom random(1);
  for (const size_t bits : {40, 700, 20'000}) {
    const Integer u = Integer(random.next()) << 30, v = random.below(1000) + 1;
    // The quartic's roots differ greatly in size.
    for (const Piece& f : {Piece{u, 0, 1}, Piece{-u, -3 * v, 0, 1}, Piece{-v, 0, -2 * u, 0, 1}}) {
      std::string script = "default(realbitprecision, 21000); r = polroots(Polrev(" + in_gp(f) +
                           ")) << " + std::to_string(bits) + "; z = [];";
      for (const auto& [re, im] : complex_roots(f, bits))
        script += "z = concat(z, " + re.get_str() + " + I * (" + im.get_str() + "));";
      script += "print(#[x | x <- r, vecmin([abs(x - y) | y <- z]) < 2]);";
      EXPECT_THAT(gp_integers(script), ElementsAre(ElementsAre(f.size() - 1))) << bits;
    }
  }
}

// The field of the pieces lies in Q(j), and the label is that of the traces of j down to it. PARI
// finds both by factoring H_D over that field.
TEST(Subfield, HasTheFieldAndTheLabelThatFactoringGives) {
  std::set<std::vector<size_t>> shapes;
  for (const int64_t D : {-25'555, -24'312, -20'964, -14'364}) {
    const Subfield subfield = subfield_of(subfield_job(sample_problem(D, 64, kJ), 3));
    std::string script = "H = polclass(" + std::to_string(D) + "); F = y; B = [1];";
    std::vector<size_t> shape;
    for (const Piece& f : subfield.pieces()) {
      script += "[F, a, b] = polcompositum(F, Polrev(" + in_gp(f) + ", y), 1)[1];" +
                "B = concat([subst(lift(c), y, a) * powers(b, " + std::to_string(f.size() - 2) +
                ") | c <- B]);";
      shape.push_back(f.size() - 1);
    }
    script += "m = poldegree(F); n = poldegree(H) / m; P = nffactor(F, H)[, 1]~;";
    script += "print(m, \" \", #[f | f <- P, poldegree(f) == n && " + in_gp(subfield.label()) +
              " == [trace(c * Mod(polcoef(f, n - 1), F)) | c <- B]]);";
    EXPECT_THAT(gp_integers(script), ElementsAre(ElementsAre(subfield.label().size(), 1))) << D;
    shapes.insert(shape);
  }
  EXPECT_THAT(shapes, testing::IsSupersetOf(std::vector<std::vector<size_t>>{{2, 2, 3}, {2, 4}}));
}

TEST(Subfield, FindsCubicsOfTheDiscriminant) {
  for (const int64_t D : {-3'321'607L, -15'620'419'594'011L, -3'299L * 49 * 25}) {
    const auto cubic = find_cubic(D, [](const Piece&) { return true; }, {});
    ASSERT_TRUE(cubic) << D;
    EXPECT_LE(root_bits(*cubic), cubic_root_bits(D));
    const std::string field = "poldisc(Polrev(" + in_gp(*cubic) + "))";
    EXPECT_THAT(gp_integers("print(issquare(" + field + " / " + std::to_string(D) + "))"),
                ElementsAre(ElementsAre(1)));
  }
  EXPECT_FALSE(find_cubic(-3'321'607, [](const Piece&) { return false; }, {}));
}

TEST(Subfield, HasTheSameProbeFromAnyStartAndBackEnd) {
  const Job job = subfield_job(sample_problem(-116'799'691, 64));
  const PreparedPlan prepared(job.plan());
  const uint64_t p = job.state().schedule.primes.front().p;
  Task task{{job.state().schedule.primes.front()}};
  const Result first = Engine(best_backend()).run(prepared, task);
  uint64_t start = first.primes[0].start;
  std::set<uint64_t> starts;
  for (unsigned i = 0; i < 12; ++i) {  // Along a path of isogenies.
    WordPolynomial f(prepared.Phi[0]->size());
    for (size_t e = f.size(); e-- > 0;) {
      for (size_t a = 0; a < f.size(); ++a)
        f[a] = (multiply_mod(f[a], start, p) + residue((*prepared.Phi[0])[e][a], p)) % p;
    }
    starts.insert(start);
    const std::vector<uint64_t> next = roots(f, p);
    task.primes[0].start = start = starts.contains(next.front()) ? next.back() : next.front();
    for (const Backend backend : available_backends())
      EXPECT_EQ(Engine(backend).run(prepared, task).primes[0].values, first.primes[0].values);
  }
  EXPECT_EQ(starts.size(), 12);
}

// Over Z, the integers are below their bound, and far below that of the plain job.
TEST(Subfield, BringsTheHeightsDownToTheirBound) {
  for (const int64_t D : {-100'009'736, -300'034'803, -100'617'923}) {
    const Problem problem = sample_problem(D, 64);
    const Job job = subfield_job(problem);
    const std::vector<Integer> traces = probe_of(job).traces;
    const Schedule& planned = job.state().schedule;
    const double bound = with_pairs(problem, planned, traces, false).height_bits[1];
    const Job raised(problem, with_pairs(problem, planned, traces, true));
    ASSERT_EQ(raised.plan()->stage, Stage::kOrbitPolynomial);
    double height = 0;
    for (const Integer& value : stage_values(*raised.plan(), raised.state().schedule.primes, 0))
      height = std::max(height, static_cast<double>(bit_length(value)));
    EXPECT_LE(height, bound) << D;
    EXPECT_GT(height, 0.8 * bound) << D;
    EXPECT_NEAR(planned.height_bits[1], bound, 0.1 * bound) << D;
    EXPECT_LT(bound, 0.6 * make_schedule(problem, {}, {.most_levels = 0}).height_bits[1]) << D;
  }
}

TEST(Subfield, SkipsAPrimeAtWhichItsOrbitsCannotBeToldApart) {
  const Problem problem = sample_problem(-39'368, 40, kJ);
  const Job job = subfield_job(problem);
  Subfield subfield = subfield_of(job);
  subfield.choose_orbits(problem, best_backend(), {});
  const CrtPrime equal_traces{81'131, 2 * 267, 1};
  EXPECT_THAT(subfield.pairs(equal_traces.p, 2), testing::IsEmpty());
  EXPECT_THAT(subfield.pairs(37, 2), testing::IsEmpty());  // It divides D.

  // Without it the primes are too few, and more are listed.
  Schedule schedule = job.state().schedule;
  schedule.primes = {schedule.primes.front(), equal_traces};
  schedule.primes.resize(job.state().schedule.primes.size(), equal_traces);
  const Schedule paired = with_pairs(problem, schedule, probe_of(job).traces, false);
  for (const CrtPrime& prime : paired.primes) {
    EXPECT_NE(prime.p, equal_traces.p);
    EXPECT_THAT(prime.pairs, testing::Not(testing::IsEmpty()));
  }
}

TEST(Subfield, RefusesAFieldInWhichAPieceOrTheMultiplierFails) {
  std::map<std::string, unsigned> causes;
  for (const int64_t D : {-25'555, -24'312, -20'964, -14'364, -39'368, -31'472}) {
    Subfield subfield = subfield_of(subfield_job(sample_problem(D, 40, kJ)));
    std::vector<Integer> suspects = subfield.multiplier().norms();
    suspects.emplace_back(-D);
    for (const Integer& suspect : suspects) {
      for (const auto& [q, exponent] : factor(suspect.fits_ulong_p() ? suspect.get_ui() : 1)) {
        try {
          if (q > 3) subfield.choose_orbits({D, {{q, 1}}}, best_backend(), {});
        } catch (const FailedCheck& failure) {
          ++causes[failure.what()];
        }
      }
    }
  }
  EXPECT_THAT(causes, testing::Contains(testing::Key(HasSubstr("a piece"))));
  EXPECT_THAT(causes, testing::Contains(testing::Key(HasSubstr("multiplier"))));
}

}  // namespace
}  // namespace cmcrt
