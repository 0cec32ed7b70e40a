#include "coordinator/job.h"

#include <algorithm>

#include "common/error.h"
#include "common/work/stopwatch.h"
#include "coordinator/crt/crt.h"
#include "coordinator/roots/descent.h"
#include "coordinator/roots/stage_results.h"

namespace cmcrt {
namespace {

constexpr uint32_t kMostFailures = 3;

uint64_t primes_of_stage(const Schedule& schedule) {
  return schedule.plan.stage == Stage::kOrbitTraces ? schedule.first_stage_primes
                                                    : schedule.primes.size();
}

uint64_t words_of_sums(const JobState& state) {
  return state.schedule.plan.residue_count() *
         crt_record_words(primes_of_stage(state.schedule), state.request.modulus());
}

void validate(const JobState& state) {
  const auto require = [](bool condition, const char* what) {
    if (!condition) throw InputError(std::string("the job's state has bad ") + what);
  };
  const Request& request = state.request;
  const Schedule& schedule = state.schedule;
  require(request.D == schedule.plan.D && request.q >= 0 && request.q != 1 &&
              bit_length(request.q) <= kMaxFieldBits && request.more.size() < kMostFields,
          "parameters");
  const std::vector<FieldRequest> fields = request.fields();
  if (request.goal == Goal::kCurve) {
    for (const auto& [q, trace] : fields) {
      require(q > 3 && bit_length(q) <= kMaxFieldBits && trace != 0 && trace * trace < 4 * q,
              "parameters");
    }
    require(state.coefficients.empty(), "results");
  } else {
    require(!state.curve && request.more.empty() && schedule.plan.split == 0, "results");
  }
  if (state.curve) {
    require(state.more_curves.size() == request.more.size(), "results");
    for (size_t i = 0; i < fields.size(); ++i) {
      const Curve& curve = i == 0 ? *state.curve : state.more_curves[i - 1];
      require(FieldRequest{curve.q, curve.trace} == fields[i], "results");
    }
  }
  if (state.curve || !state.coefficients.empty()) return;
  const Integer modulus = request.modulus();
  validate(schedule.plan);
  std::vector<uint64_t> primes;
  primes.reserve(schedule.primes.size());
  for (const CrtPrime& prime : schedule.primes) {
    validate(prime, schedule.plan);
    require(modulus == 0 || residue(modulus, prime.p) != 0, "primes");
    primes.push_back(prime.p);
  }
  std::ranges::sort(primes);
  require(std::ranges::adjacent_find(primes) == primes.end() &&
              schedule.first_stage_primes <= primes.size() && primes_of_stage(schedule) > 0,
          "primes");
  require(state.counted.size() == primes_of_stage(schedule), "counts");
  require(state.sums.size() == words_of_sums(state), "sums");
}

}  // namespace

Job::Job(Request request, Schedule schedule) {
  state_.request = std::move(request);
  state_.schedule = std::move(schedule);
  state_.round = 0;
  begin_first_stage();
}

Job::Job(JobState state) : state_(std::move(state)) {
  validate(state_);
  prepare_round();
}

void Job::begin_first_stage() {
  if (state_.schedule.plan.split == 0) {
    begin_round(Stage::kOrbitRows, {1});
  } else {
    begin_round(Stage::kOrbitTraces, {});
  }
}

void Job::begin_round(Stage stage, std::vector<Integer> weights) {
  ++state_.round;
  state_.schedule.plan.stage = stage;
  state_.schedule.plan.weights = std::move(weights);
  state_.counted.assign(primes_of_stage(state_.schedule), false);
  state_.sums = std::vector<uint64_t>(words_of_sums(state_));
  prepare_round();
}

void Job::prepare_round() {
  Stopwatch watch(state_.times);
  plan_ = std::make_shared<const Plan>(state_.schedule.plan);
  if (finished()) return;
  std::vector<uint64_t> primes(prime_count());
  for (size_t i = 0; i < primes.size(); ++i) primes[i] = state_.schedule.primes[i].p;
  basis_ = make_crt(std::move(primes), state_.request.modulus());
  remaining_ = std::count(state_.counted.begin(), state_.counted.end(), false);
  if (remaining_ == prime_count()) watch.charge(Phase::kCrt);
}

Task Job::task(std::span<const uint64_t> indices) const {
  Task task;
  task.primes.reserve(indices.size());
  for (const uint64_t index : indices) task.primes.push_back(state_.schedule.primes.at(index));
  return task;
}

uint64_t Job::absorb(std::span<const uint64_t> indices, const Result& result) {
  const auto require = [](bool condition, const char* what) {
    if (!condition) throw InputError(std::string("the result has ") + what);
  };
  require(!finished(), "come after the end of the job");
  require(result.primes.size() == indices.size(), "the wrong number of primes");
  Stopwatch watch(state_.times);
  for (size_t i = 0; i < indices.size(); ++i) {
    const Residues& residues = result.primes[i];
    require(indices[i] < prime_count() && state_.schedule.primes[indices[i]].p == residues.p,
            "a prime that was not asked for");
    require(residues.values.size() == plan_->residue_count(), "the wrong number of residues");
    require(residues.start < residues.p && std::ranges::max(residues.values) < residues.p,
            "a residue out of range");
  }
  std::vector<Crt::Column> columns;
  for (size_t i = 0; i < indices.size(); ++i) {
    if (state_.counted[indices[i]]) continue;
    state_.counted[indices[i]] = true;
    state_.schedule.primes[indices[i]].start = result.primes[i].start;
    columns.push_back({indices[i], result.primes[i].values.data()});
  }
  basis_->add(state_.sums, columns);
  remaining_ -= columns.size();
  state_.times += result.times;
  watch.charge(Phase::kCrt);
  return columns.size();
}

void Job::retry(const std::string& cause, bool from_the_start, const std::stop_token& stop) {
  if (state_.failures + 1 >= kMostFailures) {
    throw std::runtime_error("gave up after " + std::to_string(kMostFailures) +
                             " failed rounds: " + cause);
  }
  state_.schedule = with_higher_bounds(state_.request, state_.schedule, stop);
  ++state_.failures;
  if (from_the_start) {
    begin_first_stage();
  } else {
    begin_round(plan_->stage, plan_->weights);
  }
}

AdvanceReport Job::advance(Backend backend, const std::stop_token& stop) {
  if (finished() || remaining_ != 0) throw std::logic_error("the round is not at its end");
  AdvanceReport report;
  PhaseSeconds times;
  Stopwatch watch(times);
  auto recovery = basis_->recover(state_.sums, stop);
  watch.charge(Phase::kCrt);
  if (!recovery) {
    report.retry_cause = "the CRT sums failed their check: wrong residues, or too low a bound";
    retry(*report.retry_cause, false, stop);
    return report;
  }
  report.repaired_prime = recovery->wrong_prime;
  try {
    finish_stage(std::move(recovery->values), backend, stop, times);
    // The start of a wrong prime cannot be trusted either.
    if (report.repaired_prime) state_.schedule.primes[*report.repaired_prime].start = kNoStart;
  } catch (const NoSimpleRoot& error) {
    // Common for tiny q. One level, the class polynomial itself, needs no simple root.
    report.retry_cause = error.what();
    state_.schedule = make_flat_schedule(state_.request, stop);
    begin_first_stage();
  } catch (const NoRoot& error) {
    report.retry_cause = error.what();
    retry(error.what(), true, stop);
  }
  state_.times += times;
  return report;
}

void Job::finish_stage(std::vector<Integer> row, Backend backend, const std::stop_token& stop,
                       PhaseSeconds& times) {
  const Request& request = state_.request;
  Stopwatch watch(times);
  if (plan_->stage == Stage::kOrbitTraces) {
    std::vector<Integer> weights = stage_weights(request, *plan_, row, backend, stop);
    watch.charge(Phase::kRoots);
    begin_round(Stage::kOrbitRows, std::move(weights));
    return;
  }
  if (request.goal == Goal::kCurve) {
    std::vector<Curve> curves = curves_from_row(request, *plan_, row, backend, stop);
    state_.curve = std::move(curves.front());
    state_.more_curves.assign(curves.begin() + 1, curves.end());
  } else {
    if (request.goal == Goal::kClassPolynomial) row.emplace_back(1);
    state_.coefficients = std::move(row);
  }
  watch.charge(Phase::kRoots);
  state_.sums = std::vector<uint64_t>();
  basis_.reset();
}

}  // namespace cmcrt
