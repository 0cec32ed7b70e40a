#include "common/work/task.h"

#include <algorithm>
#include <bit>
#include <numeric>

#include "common/arith/word.h"
#include "common/error.h"
#include "common/work/lift.h"

namespace cmcrt {

Integer CrtPrime::weight_of(const Integer& trace, size_t k) const {
  const uint64_t key = residue(trace, p);
  size_t at = 0;
  while (at < pairs.size() && pairs[at] != key) at += 1 + k;
  SeededRandom random(p + key);
  Integer weight;
  for (size_t e = k; e > 0; --e)
    weight = weight * p + (at < pairs.size() ? pairs[at + e] : random.below(p));
  return weight;
}

void validate(const CrtPrime& prime, const Plan& plan) {
  const auto require = [&](bool condition, const char* cause) {
    if (!condition) throw InputError("the CRT prime " + std::to_string(prime.p) + " " + cause);
  };
  require(prime.p >= kMinCrtPrime && prime.p <= kMaxCrtPrime, "is out of range");
  require(plan.lift.power * std::bit_width(prime.p) <= kMaxModulusBits, "has too large a power");
  require(prime.t > 0 && prime.t <= UINT32_MAX && prime.v > 0 &&
              Uint128{prime.t} * prime.t + Uint128{prime.v} * prime.v * -plan.D == 4 * prime.p,
          "fails the norm equation");
  require(is_prime(prime.p), "is composite");
  require(has_only_volcano_primes(prime.v), "has a large prime in v");
  for (const Generator& generator : plan.generators) {
    require(prime.v % generator.ell != 0, "has a generator in v");
  }
  if (plan.invariant.is_weber()) {
    require(prime.p % 12 == 11 && residue(plan.weber_trace, prime.p) != 0,
            "does not suit Weber's invariant");
  } else {
    require(std::gcd(prime.v, plan.invariant.level) == 1, "has a prime of the level in v");
  }
  require(prime.start == kNoStart || prime.start < prime.p, "has a start out of range");
  require(prime.pairs.size() == plan.pair_words() &&
              std::ranges::all_of(prime.pairs, [&](uint64_t word) { return word < prime.p; }),
          "has weights that do not fit the subfield");
}

PhaseSeconds& PhaseSeconds::operator+=(const PhaseSeconds& other) {
  for (size_t i = 0; i < seconds.size(); ++i) seconds[i] += other.seconds[i];
  return *this;
}

PhaseSeconds& PhaseSeconds::operator*=(double factor) {
  for (double& each : seconds) each *= factor;
  return *this;
}

double PhaseSeconds::total() const { return std::accumulate(seconds.begin(), seconds.end(), 0.0); }

}  // namespace cmcrt
