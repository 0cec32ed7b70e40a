#include "coordinator/job.h"

#include <algorithm>

#include "common/error.h"
#include "common/work/stopwatch.h"
#include "coordinator/choice/repeatable_math.h"
#include "coordinator/crt/explicit_crt.h"
#include "coordinator/planner/subfield_ways.h"
#include "coordinator/subfield/subfield.h"

namespace cmcrt {
namespace {

constexpr uint32_t kMostFailures = 3;

uint64_t primes_of_stage(const Schedule& schedule) {
  return schedule.primes_of(schedule.plan.stage).size();
}

/// The probe's one prime is kept as it is, like each prime of a CRT over Z.
Integer round_modulus(const JobState& state) {
  return state.schedule.plan.stage == Stage::kProbe ? 0 : state.problem.crt_modulus();
}

uint64_t words_of_sums(const JobState& state) {
  return state.schedule.plan.residue_count() *
         crt_record_words(moduli_of(state.schedule, state.schedule.plan.stage).shape(),
                          round_modulus(state));
}

// No record overflows, so all of them together add up as one long integer. `other` may be empty.

void add_sums(std::span<uint64_t> sums, std::span<const uint64_t> other) {
  if (!other.empty()) mpn_add_n(sums.data(), sums.data(), other.data(), std::ssize(other));
}

void subtract_sums(std::span<uint64_t> sums, std::span<const uint64_t> other) {
  if (!other.empty()) mpn_sub_n(sums.data(), sums.data(), other.data(), std::ssize(other));
}

void require_state(bool condition, const char* what) {
  if (!condition) throw InputError(std::string("the job's state has bad ") + what);
}

/// All but the sums.
void validate(const JobState& state) {
  const auto require = require_state;
  const Problem& problem = state.problem;
  const Schedule& schedule = state.schedule;
  const bool of_curves = problem.goal == Goal::kCurve;
  require(problem.D == schedule.plan.D && problem.fields.size() <= kMostFields &&
              problem.fields.empty() != of_curves && problem.modulus.value_or(2) > 1,
          "parameters");
  for (const auto& [q, trace] : problem.fields) {
    require(q > 3 && bit_length(q) <= kMaxFieldBits && trace != 0 && trace * trace < 4 * q,
            "parameters");
  }
  require(of_curves && !problem.every_root ? state.coefficients.empty()
                                           : state.curves.empty() && schedule.plan.split == 0,
          "results");
  const auto field_of = [](const Curve& curve) { return FieldRequest{curve.q, curve.trace}; };
  require(state.curves.empty() || std::ranges::equal(state.curves, problem.fields, {}, field_of),
          "results");
  if (state.finished()) return;

  const Integer modulus = problem.crt_modulus();
  require(bit_length(modulus) <= kMaxFieldBits, "parameters");
  validate(schedule.plan);
  require(!schedule.primes.empty(), "primes");
  require(schedule.plan.subfield_levels == 0 || allows_subfield(problem), "parameters");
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
  if (schedule.plan.subfield_levels > 0)
    validate(probe_plan(schedule, lg(static_cast<double>(schedule.primes.front().p))));
  require(state.counted.size() == primes_of_stage(schedule), "counts");
}

}  // namespace

void upgrade_format_1(JobState& state) {
  validate(state);
  const Plan& plan = state.schedule.plan;
  require_state(plan.lift.power == 1, "power");
  const auto crt = make_crt(moduli_of(state.schedule, plan.stage), state.problem.crt_modulus());
  require_state(crt->upgrade_format_1(state.sums, plan.residue_count()), "sums");
}

Job::Job(Problem problem, Schedule schedule, const PhaseSeconds& spent) {
  state_.problem = std::move(problem);
  state_.times = spent;
  state_.schedule = std::move(schedule);
  state_.round = 0;
  begin_first_stage();
}

Job::Job(JobState state) : state_(std::move(state)) {
  validate(state_);
  require_state(finished() || state_.sums.size() == words_of_sums(state_), "sums");
  prepare_round();
}

void Job::begin_first_stage() {
  const Plan& plan = state_.schedule.plan;
  if (plan.subfield_levels > 0 && state_.schedule.primes.front().pairs.empty()) {
    begin_round(Stage::kProbe, {});
  } else if (plan.stage_count() == 1) {
    begin_round(Stage::kOrbitPolynomial, {1});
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
  plan_ = std::make_shared<const Plan>(finished() ? state_.schedule.plan
                                                  : state_.schedule.round_plan());
  if (finished()) return;
  basis_ = make_crt(moduli_of(state_.schedule, plan_->stage), round_modulus(state_));
  remaining_ = std::count(state_.counted.begin(), state_.counted.end(), false);
  if (remaining_ == prime_count()) watch.charge(Phase::kCrt);
}

Task Job::task(std::span<const uint64_t> indices) const {
  Task task;
  task.primes.reserve(indices.size());
  for (const uint64_t index : indices) task.primes.push_back(state_.schedule.primes.at(index));
  return task;
}

uint64_t Job::absorb(std::span<const uint64_t> indices, const Result& result, Backend backend,
                     std::span<uint64_t> part) {
  const auto require = [](bool condition, const char* what) {
    if (!condition) throw InputError(std::string("the result has ") + what);
  };
  require(!finished(), "come after the end of the job");
  require(result.primes.size() == indices.size(), "the wrong number of primes");
  const std::vector<uint64_t>& fold = result.fold.sums;
  require(fold.empty() || (mixes_primes() && fold.size() == state_.sums.size()),
          "a fold of the wrong size");
  Stopwatch watch(state_.times);
  for (size_t i = 0; i < indices.size(); ++i) {
    const Residues& residues = result.primes[i];
    require(indices[i] < prime_count() && state_.schedule.primes[indices[i]].p == residues.p,
            "a prime that was not asked for");
    const bool is_folded = residues.values.empty() && !fold.empty() && !state_.counted[indices[i]];
    require(is_folded || residues.values.size() == plan_->digit_count(),
            "the wrong number of residues");
    require(residues.start < residues.p &&
                (is_folded || std::ranges::max(residues.values) < residues.p),
            "a residue out of range");
  }
  const uint64_t before = remaining_;
  std::vector<Crt::Column> columns;
  for (size_t i = 0; i < indices.size(); ++i) {
    if (state_.counted[indices[i]]) continue;
    --remaining_;
    state_.counted[indices[i]] = true;
    state_.schedule.primes[indices[i]].start = result.primes[i].start;
    if (!result.primes[i].values.empty())
      columns.push_back({indices[i], result.primes[i].values.data()});
  }
  CMCRT_REQUIRE(part.empty() || (mixes_primes() && part.size() == state_.sums.size()));
  if (part.empty()) {
    basis_->add(state_.sums, columns, backend);
  } else if (!columns.empty()) {
    subtract_sums(state_.sums, part);
    basis_->add(part, columns, backend);
    add_sums(state_.sums, part);
  }
  add_sums(state_.sums, fold);
  if (!part.empty()) add_sums(part, fold);
  has_absorbed_ |= remaining_ < before;
  state_.times += result.times;
  watch.charge(Phase::kCrt);
  return before - remaining_;
}

bool Job::mixes_primes() const { return round_modulus(state_) != 0; }

std::shared_ptr<const ExplicitCrt> Job::explicit_crt() const {
  return std::dynamic_pointer_cast<const ExplicitCrt>(basis_);
}

void Job::withdraw(std::span<const uint64_t> indices, std::span<const uint64_t> part) {
  CMCRT_REQUIRE(part.size() == (mixes_primes() ? state_.sums.size() : 0));
  subtract_sums(state_.sums, part);
  for (const uint64_t index : indices) {
    CMCRT_REQUIRE(state_.counted[index]);
    state_.counted[index] = false;
    state_.schedule.primes[index].start = kNoStart;
  }
  remaining_ += indices.size();
}

std::vector<Integer> Job::recover(RoundReport& report, const std::stop_token& stop) {
  if (finished() || remaining_ != 0) throw std::logic_error("the round is not at its end");
  if (plan_->stage == Stage::kProbe) {
    std::vector<Integer> traces(plan_->residue_count());
    for (size_t i = state_.sums.size(); i-- > 0;) {
      Integer& trace = traces[i / plan_->lift.power];
      trace = trace * state_.schedule.primes.front().p + state_.sums[i];
    }
    return traces;
  }
  Stopwatch watch(state_.times);
  auto recovery = basis_->recover(state_.sums, stop);
  watch.charge(Phase::kCrt);
  if (!recovery) throw WrongSums();
  report.repaired_prime = recovery->wrong_prime;
  // The start of a wrong prime cannot be trusted either.
  if (report.repaired_prime) state_.schedule.primes[*report.repaired_prime].start = kNoStart;
  return std::move(recovery->values);
}

void Job::make_subfield(std::vector<Integer> traces, const Admission& admit,
                        const RunOptions& options) {
  CMCRT_REQUIRE(plan_->stage == Stage::kProbe);
  Stopwatch watch(state_.times);
  Schedule next =
      with_pairs(state_.problem, state_.schedule, std::move(traces), state_.failures > 0, options);
  watch.charge(Phase::kSubfield);
  admit(next);
  state_.schedule = std::move(next);
  begin_first_stage();
}

void Job::choose_orbit(const std::vector<Integer>& decomposition, Processors processors,
                       const std::stop_token& stop) {
  CMCRT_REQUIRE(plan_->stage == Stage::kOrbitTraces);
  Stopwatch watch(state_.times);
  const std::span<const uint32_t> levels = plan_->levels_of(Stage::kOrbitTraces);
  std::vector<Integer> weights = in_every_field(state_.problem.fields, [&](const Integer& q) {
    return Descent(q, processors, stop).weights(decomposition, levels);
  });
  watch.charge(Phase::kRoots);
  begin_round(Stage::kOrbitPolynomial, std::move(weights));
}

void Job::finish(std::vector<Integer> decomposition, Processors processors,
                 const std::stop_token& stop) {
  CMCRT_REQUIRE(plan_->stage == Stage::kOrbitPolynomial);
  const Problem& problem = state_.problem;
  Stopwatch watch(state_.times);
  if (problem.every_root) {
    CMCRT_REQUIRE(plan_->split == 0);
    std::vector<Integer> roots;
    for (const FieldRequest& field : problem.fields) {
      const std::set<Integer> own =
          Descent(field.q, processors, stop)
              .every_j(decomposition, plan_->tower, plan_->invariant, plan_->class_number);
      roots.insert(roots.end(), own.begin(), own.end());
    }
    state_.coefficients = std::move(roots);
  } else if (problem.goal == Goal::kCurve) {
    const std::span<const uint32_t> levels = plan_->levels_of(Stage::kOrbitPolynomial);
    std::vector<Curve> curves;
    for (const auto& [q, trace] : problem.fields) {
      Descent descent(q, processors, stop);
      curves.push_back(descent.curve(decomposition, levels, plan_->invariant, trace));
    }
    state_.curves = std::move(curves);
  } else {
    if (problem.goal == Goal::kClassPolynomial) decomposition.emplace_back(1);
    state_.coefficients = std::move(decomposition);
  }
  watch.charge(Phase::kRoots);
  state_.sums = std::vector<uint64_t>();
  basis_.reset();
}

void Job::begin_again(const FailedCheck& failure, const Admission& admit,
                      const RunOptions& options) {
  const Problem& problem = state_.problem;
  const uint32_t levels = plan_->subfield_levels;
  uint32_t failures = state_.failures;
  bool keeps_stage = false;
  Schedule next;
  if (dynamic_cast<const NoSimpleRoot*>(&failure) != nullptr) {
    // This is common for tiny q, and no fault. The class polynomial itself needs no simple root.
    next = make_flat_schedule(problem, options);
  } else if (dynamic_cast<const UnusableSubfield*>(&failure) != nullptr) {
    next = make_schedule(problem, options, {.most_levels = levels - 1});
  } else if (levels > 0 && failures > 0) {
    // A subfield gets one more try, from its probe. The plain job then has all its own.
    failures = 0;
    next = make_schedule(problem, options, {.most_levels = 0});
  } else if (++failures >= kMostFailures) {
    if (has_absorbed_) {
      throw std::runtime_error("gave up after " + std::to_string(kMostFailures) +
                               " failed rounds: " + failure.what());
    }
    failures = 0;
    next = make_schedule(problem, options);
  } else {
    next = with_higher_bounds(problem, state_.schedule, options);
    // Only wrong sums leave the weights above suspicion.
    keeps_stage = levels == 0 && dynamic_cast<const WrongSums*>(&failure) != nullptr;
  }
  admit(next);
  state_.schedule = std::move(next);
  state_.failures = failures;
  if (keeps_stage) {
    begin_round(plan_->stage, plan_->weights);
  } else {
    begin_first_stage();
  }
}

}  // namespace cmcrt
