// Times the kernels against the planner's cost model. A counter is measured time over predicted
// time; the constants of the models in coordinator/planner/ are set to keep them near 1.
#include <benchmark/benchmark.h>

#include <cmath>

#include "api/request.h"
#include "common/arith/big_field.h"
#include "common/arith/word.h"
#include "common/work/stopwatch.h"
#include "coordinator/crt/crt.h"
#include "coordinator/job.h"
#include "coordinator/planner/power_model.h"
#include "coordinator/planner/root_model.h"
#include "coordinator/planner/serial_model.h"
#include "coordinator/planner/walk_model.h"
#include "coordinator/roots/root_finder.h"
#include "worker/engine.h"

#include "common/arith/flint.h"

namespace cmcrt {
namespace {

/// Runs the body in the benchmark's loop, and returns its mean time.
template <class Body>
double mean_seconds(benchmark::State& state, Body body) {
  const auto start = Stopwatch::thread_seconds();
  for ([[maybe_unused]] const auto iteration : state) body();
  return (Stopwatch::thread_seconds() - start) / static_cast<double>(state.iterations());
}

Problem request_for(int64_t D) { return problem_of(CurveRequest{D}); }

/// Every phase of one stage, on 8 primes spread over the schedule.
void BM_Primes(benchmark::State& state, Backend backend) {
  Problem request = request_for(state.range(0));
  request.method.algorithm = 1;
  Job job(request, make_schedule(request, {}, {.most_levels = 0}));
  const Plan& plan = *job.plan();
  std::vector<uint64_t> indices(8);
  for (size_t i = 0; i < indices.size(); ++i) indices[i] = i * job.prime_count() / indices.size();
  const Task task = job.task(indices);
  const PreparedPlan prepared(job.plan(), backend);
  Engine engine(backend);
  engine.run(prepared, task);  // Takes its memory.
  PhaseSeconds measured;
  mean_seconds(state, [&] {
    Job copy = job;
    copy.absorb(indices, engine.run(prepared, task), backend);
    measured += copy.state().times;
    measured[Phase::kCrt] -= job.state().times[Phase::kCrt];
  });
  PhaseSeconds predicted;
  for (const CrtPrime& prime : task.primes) {
    const WalkModel model(backend, std::log2(prime.p), plan.invariant);
    predicted += model.enumeration(plan.generators, plan.tile);
    predicted += PowerModel(backend, std::log2(prime.p), plan).stage(Stage::kOrbitPolynomial, 256);
  }
  for (const Phase phase :
       {Phase::kAxes, Phase::kGrid, Phase::kLift, Phase::kProducts, Phase::kCrt}) {
    if (predicted[phase] == 0) continue;
    state.counters[kPhaseNames[static_cast<size_t>(phase)]] =
        measured[phase] / predicted[phase] / static_cast<double>(state.iterations());
  }
}

/// The search for a curve, over all the primes of a schedule.
void BM_CurveSearch(benchmark::State& state, Backend backend) {
  const Schedule schedule = make_schedule(request_for(state.range(0)));
  const auto kernels = make_kernels(backend);
  SeededRandom random(1);
  double predicted = 0;
  const double seconds = mean_seconds(state, [&] {
    const CrtPrime& prime = schedule.primes[random.below(schedule.primes.size())];
    const Strategy strategy = best_strategy(schedule.plan.D, schedule.plan.class_number, prime);
    const FoundCurve found_curve =
        kernels.front()->find_curve(prime.p, strategy, random.next(), UINT64_MAX, {});
    predicted += WalkModel(backend, std::log2(prime.p), kJ).search(strategy.products) *
                 static_cast<double>(found_curve.draws) / strategy.draws;
  });
  state.counters["search"] = seconds * static_cast<double>(state.iterations()) / predicted;
}

/// A prime of that many bits, for which d splits a polynomial of that degree.
Integer prime_with_divisor(size_t bits, uint64_t degree, uint64_t d) {
  if (bits > kMostLaneRootBits) return (Integer(1) << bits) - 1;  // A search would be slow.
  Integer q = (Integer(3) << (bits - 2)) / d * d + 1;
  while (splitting_divisor(q, degree) != d || !is_probable_prime(q)) q += d;
  return q;
}

/// One root modulo a prime; the arguments are the degree, the bits of q, and the first d. The
/// price is a mean over polynomials, so a small degree takes many in turn.
void BM_Root(benchmark::State& state, Backend backend) {
  const auto degree = static_cast<size_t>(state.range(0));
  const Integer q = prime_with_divisor(state.range(1), degree, state.range(2));
  gmp_randclass random(gmp_randinit_default);
  std::vector<BigPolynomial> polynomials(1 + 1000 / degree, {1});
  for (BigPolynomial& f : polynomials) {
    while (f.size() <= degree) {
      const Integer root = random.get_z_range(q);
      f.insert(f.begin(), 0);
      for (size_t i = 0; i + 1 < f.size(); ++i) f[i] = (f[i] + root * f[i + 1]) % q;
    }
  }
  size_t turn = 0;
  const double seconds = mean_seconds(state, [&] {
    benchmark::DoNotOptimize(RootFinder(q, backend).root(polynomials[turn++ % polynomials.size()]));
  });
  state.counters["root"] = seconds / root_seconds(backend, static_cast<double>(degree), q);
}

/// Phi_ell for T_N; the arguments are N and ell.
void BM_ModularPolynomial(benchmark::State& state, Backend backend) {
  const Invariant invariant = state.range(0) == kWeber.level
                                  ? kWeber
                                  : Invariant{.level = static_cast<uint32_t>(state.range(0))};
  const auto ell = static_cast<uint32_t>(state.range(1));
  const double seconds = mean_seconds(
      state, [&] { benchmark::DoNotOptimize(compute_relation(invariant, ell, backend)); });
  state.counters["relation"] = seconds / (ell == 0 ? j_relation_seconds(backend, invariant)
                                                   : relation_seconds(backend, invariant, ell));
}

/// The CRT over Z for this many primes of 25 bits, with FLINT's time as a multiple of ours.
void BM_IntegerCrt(benchmark::State& state) {
  constexpr size_t kIntegers = 100;
  std::vector<uint64_t> primes, residues;
  const Integer x = integer_power(3, 14 * state.range(0) - 64);
  for (uint64_t p = 1 << 24; std::ssize(primes) < state.range(0); ++p) {
    if (is_prime(p)) primes.push_back(p), residues.push_back(residue(x, p));
  }
  const auto crt = make_crt({primes}, 0);
  std::vector<uint64_t> record(primes.size()), sums;
  for (size_t i = 0; i < primes.size(); ++i)
    crt->add(record, {{{i, &residues[i]}}}, best_backend());
  for (size_t k = 0; k < kIntegers; ++k) sums.insert(sums.end(), record.begin(), record.end());
  const double ours =
      mean_seconds(state, [&] { benchmark::DoNotOptimize(crt->recover(sums, {})); });
  const double start = Stopwatch::thread_seconds();
  PrimeTree tree(primes);
  Fmpz found;
  for (size_t k = 0; k < kIntegers; ++k)
    fmpz_multi_CRT_ui(found, residues.data(), tree.comb, tree.scratch, /*sign=*/1);
  state.counters["flint"] = (Stopwatch::thread_seconds() - start) / ours;
}
BENCHMARK(BM_IntegerCrt)->Arg(100)->Arg(500)->Arg(2000)->Arg(10'000);

void register_benchmarks(Backend backend) {
  const auto add = [&](const std::string& name, void (*function)(benchmark::State&, Backend)) {
    return benchmark::RegisterBenchmark((name + "/" + to_string(backend)).c_str(), function,
                                        backend)
        ->Unit(benchmark::kMillisecond);
  };
  // Short and long last levels, Weber's invariant, and small and large generators.
  for (const int64_t D : {-116'799'691L, -357'116'231L, -1'175'123'707L, -1'491'578'916L,
                          -4'768'907'547L, -13'569'850'003L}) {
    add("BM_Primes", BM_Primes)->Arg(D);
  }
  add("BM_CurveSearch", BM_CurveSearch)
      ->Arg(-10'000'000'147)
      ->Arg(-13'569'850'003)
      ->Arg(-2'093'236'031);
  add("BM_Root", BM_Root)
      ->Args({2, 845, 2})
      ->Args({5, 64, 2})
      ->Args({5, 256, 2})
      ->Args({6, 11213, 2})
      ->Args({40, 256, 6})
      ->Args({100, 256, 2})
      ->Args({100, 256, 30})
      ->Args({100, 1024, 6})
      ->Args({1000, 256, 10})
      ->Args({1000, 256, 12})
      ->Args({1499, 845, 2})
      ->Args({1499, 845, 388})
      ->Args({5000, 64, 600})
      ->Args({5000, 256, 2})
      ->Args({5000, 256, 600});
  add("BM_ModularPolynomial", BM_ModularPolynomial)
      ->Args({1, 13})
      ->Args({1, 43})
      ->Args({1, 103})
      ->Args({119, 7})
      ->Args({71, 0})
      ->Args({110, 0})
      ->Args({71, 13})
      ->Args({71, 43})
      ->Args({48, 43});
}

}  // namespace
}  // namespace cmcrt

int main(int argc, char** argv) {
  for (const cmcrt::Backend backend : cmcrt::available_backends())
    cmcrt::register_benchmarks(backend);
  benchmark::Initialize(&argc, argv);
  benchmark::RunSpecifiedBenchmarks();
  benchmark::Shutdown();
}
