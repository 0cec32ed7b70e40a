#include "worker/engine.h"

#include <algorithm>
#include <stdexcept>

#include "common/arith/word.h"
#include "common/error.h"
#include "common/work/lift.h"
#include "common/work/orbit_group.h"
#include "common/work/stopwatch.h"
#include "worker/volcano.h"

namespace cmcrt {
namespace {

/// A curve is of the wrong order less than half of the time, even with many primes in the
/// conductor, so this many in a row mean a wrong plan.
constexpr unsigned kMostAttempts = 48;

[[noreturn]] void give_up(const char* what, uint64_t p) {
  throw std::runtime_error(std::string(what) + " modulo " + std::to_string(p));
}

}  // namespace

Kernels& Engine::kernels_for(uint64_t p, const Terms& terms) {
  return **std::ranges::find_if(kernels_, [&](const auto& k) { return k->fits(p, terms); });
}

template <class Function>
void Engine::in_batches(std::span<Residues* const> entries, const Terms& terms, Function use) {
  while (!entries.empty()) {
    // The entries come by decreasing prime.
    Kernels& kernels = kernels_for(entries.front()->p, terms);
    const size_t count = std::min<size_t>(entries.size(), kernels.lanes());
    use(kernels, entries.first(count));
    entries = entries.subspan(count);
  }
}

uint64_t Engine::find_j(const Plan& plan, const CrtPrime& prime, unsigned attempt,
                        const std::stop_token& stop) {
  // These two orders have the curves that the search leaves out.
  if (plan.D >= -4) return plan.D == -3 ? 0 : 1728 % prime.p;
  Strategy strategy = best_strategy(plan.D, plan.class_number, prime);
  const auto limit = static_cast<uint64_t>(std::min(1e18, 4096 + 16 * strategy.draws));
  // A wrong curve costs an enumeration, which for a small group is less than a larger volcano.
  const uint32_t largest = plan.degree() < 1000 ? 5 : kVolcanoPrimes.back();
  SeededRandom seeds(prime.p * kMostAttempts + attempt);
  for (unsigned round = 0; round < kMostAttempts; ++round) {
    // Over a tiny field a family may hold only the few curves that its formulas miss.
    if (attempt + round >= kMostAttempts / 4) strategy = {.trace = strategy.trace};
    const FoundCurve found_curve =
        kernels_for(prime.p, kSearchTerms).find_curve(prime.p, strategy, seeds.next(), limit, stop);
    if (!found_curve.j) continue;
    if (const auto j = settle_in_volcanoes(*found_curve.j, plan.D, prime, largest)) return *j;
  }
  give_up("no curve has the right trace", prime.p);
}

void Engine::lift_to_invariant(const PreparedPlan& prepared, std::span<Residues* const> entries) {
  if (prepared.plan->invariant == kJ) return;
  in_batches(entries, {static_cast<unsigned>(prepared.Psi->size())},
             [&](Kernels& kernels, auto batch) {
               std::vector<uint64_t> primes, j;
               for (const Residues* entry : batch) {
                 primes.push_back(entry->p);
                 j.push_back(entry->start);
               }
               const auto found = kernels.roots_above(*prepared.Psi, primes, j);
               for (size_t i = 0; i < batch.size(); ++i) {
                 batch[i]->start = found[i].empty() ? kNoStart : found[i].front();
               }
             });
}

Result Engine::run(const PreparedPlan& prepared, const Task& task, const std::stop_token& stop) {
  const Plan& plan = *prepared.plan;
  Result result;
  result.primes.reserve(task.primes.size());
  std::vector<Residues*> pending;
  for (const CrtPrime& prime : task.primes) {
    validate(prime, plan);
    pending.push_back(&result.primes.emplace_back(Residues{prime.p, prime.start, {}}));
  }
  std::ranges::sort(pending, std::greater<>(), &Residues::p);
  const auto prime_of = [&](const Residues* entry) -> const CrtPrime& {
    return task.primes[entry - result.primes.data()];
  };

  for (unsigned attempt = 0, spare = 0; !pending.empty(); ++attempt) {
    if (attempt == kMostAttempts) {
      give_up("the plan does not fit the isogeny graph",
              (*std::ranges::max_element(pending, {}, &Residues::start))->p);
    }
    Stopwatch watch(result.times);
    std::vector<Residues*> batch;
    for (Residues* entry : pending) {
      if (entry->start != kNoStart) continue;
      entry->start = find_j(plan, prime_of(entry), attempt, stop);
      batch.push_back(entry);
    }
    lift_to_invariant(prepared, batch);
    watch.charge(Phase::kCurveSearch);

    if (std::ranges::count(pending, kNoStart, &Residues::start) != 0) continue;
    bool needs_digits = false;
    in_batches(pending, {prepared.terms, lift_column_terms(plan, spare)},
               [&](Kernels& kernels, auto entries) {
                 std::vector<const CrtPrime*> primes;
                 for (const Residues* entry : entries) primes.push_back(&prime_of(entry));
                 needs_digits |=
                     kernels.reduce_orbits(prepared, entries, primes, spare, result.times, stop) ==
                     BatchEnd::kTooFewDigits;
               });
    // About one prime in p^e needs e spare digits for its lift.
    if (needs_digits && spare < kMostSpareDigits &&
        lift_column_terms(plan, spare + 1) <= kMostLiftTerms)
      ++spare;
    std::erase_if(pending, [](const Residues* entry) { return !entry->values.empty(); });
  }
  if (plan.stage == Stage::kProbe) {
    const OrbitGroup orbits(plan, plan.subfield_levels);
    for (Residues& entry : result.primes) entry.values = orbits.canonical(entry.values);
  }
  return result;
}

}  // namespace cmcrt
