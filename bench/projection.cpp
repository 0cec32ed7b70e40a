// Projects the processor time of a job too long to run, from a few of its real primes.
//
//     projection D Q_BITS [PRIME_COUNT]
//
// Each sampled prime goes through both stages, with made-up weights. The CRT sums, and the making
// of any subfield, are left out. The length of one search is a matter of luck, so searches are
// projected from the measured pace of drawing and the expected draws of every prime.
#include <sys/resource.h>

#include <cstdio>
#include <string>

#include "common/work/stopwatch.h"
#include "coordinator/planner/planner.h"
#include "worker/engine.h"

namespace cmcrt {
namespace {

double peak_megabytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<double>(usage.ru_maxrss) * 1024 / 1e6;
}

/// Seconds for each expected product of the search, on the kernels that the prime would use.
double search_pace(const Plan& plan, const CrtPrime& prime) {
  const Strategy strategy = best_strategy(plan.D, plan.class_number, prime);
  for (const auto& kernels : make_kernels(best_backend())) {
    if (!kernels->fits(prime.p, kSearchTerms)) continue;
    const double start = Stopwatch::thread_seconds();
    const auto draws =
        static_cast<double>(kernels->find_curve(prime.p, strategy, 1, 500'000, {}).draws);
    return (Stopwatch::thread_seconds() - start) / draws * strategy.draws / strategy.products;
  }
  throw std::logic_error("no kernels fit the prime");
}

/// Runs the task, keeps the starts that it finds, and returns the seconds of a prime less its
/// search.
double run_stage(Plan plan, Stage stage, const Integer& q, Task& task) {
  plan.stage = stage;
  if (stage == Stage::kOrbitPolynomial) plan.weights.assign(plan.weight_count(), q - 2);
  for (CrtPrime& prime : task.primes) prime.pairs.resize(plan.pair_words());
  const Result result =
      Engine(best_backend()).run(PreparedPlan(std::make_shared<const Plan>(plan)), task);
  for (size_t i = 0; i < task.primes.size(); ++i) task.primes[i].start = result.primes[i].start;
  const auto count = static_cast<double>(task.primes.size());
  const double each = (result.times.total() - result.times[Phase::kCurveSearch]) / count;
  std::printf("stage %d: %.3f s a prime, and %.3f s of search; peak %.0f MB\n",
              static_cast<int>(stage), each, result.times[Phase::kCurveSearch] / count,
              peak_megabytes());
  return each;
}

void project(int64_t D, unsigned q_bits, size_t count) {
  Integer q;
  mpz_nextprime(q.get_mpz_t(), Integer(Integer(1) << (q_bits - 1)).get_mpz_t());
  const Problem request{D, {{q, 0}}};
  const Schedule schedule = make_schedule(request);
  const Plan& plan = schedule.plan;
  std::printf("planned %s, p^%u, m = %lu, n = %lu, %lu + %zu primes, in %.1f s and %.0f MB\n",
              to_string(plan.invariant).c_str(), plan.lift.power, plan.orbit_count(),
              plan.subgroup_order(), schedule.first_stage_primes, schedule.primes.size(),
              Stopwatch::thread_seconds(), peak_megabytes());
  Task task;
  double pace = 0;
  for (size_t i = 0; i < count; ++i) {
    task.primes.push_back(schedule.primes[(2 * i + 1) * schedule.primes.size() / (2 * count)]);
    pace += search_pace(plan, task.primes.back()) / static_cast<double>(count);
  }
  double search = 0;
  for (const CrtPrime& prime : schedule.primes)
    search += pace * best_strategy(D, plan.class_number, prime).products;
  double rest = 0;
  if (plan.stage_count() == 2)
    rest += static_cast<double>(schedule.first_stage_primes) *
            run_stage(plan, Stage::kOrbitTraces, q, task);
  rest += static_cast<double>(schedule.primes.size()) *
          run_stage(plan, Stage::kOrbitPolynomial, q, task);
  std::printf("projection: %.4g CPU days, of which %.4g in searches; the planner predicts %.4g\n",
              (search + rest) / 86400, search / 86400,
              forecast(request, schedule, best_backend()).seconds.total() / 86400);
}

}  // namespace
}  // namespace cmcrt

int main(int argc, char** argv) {
  try {
    if (argc < 3) throw std::invalid_argument("usage: projection D Q_BITS [PRIME_COUNT]");
    cmcrt::project(std::stol(argv[1]), std::stoul(argv[2]), argc > 3 ? std::stoul(argv[3]) : 8);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}
