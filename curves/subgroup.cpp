#include "curves/subgroup.h"

#include "common/arith/factoring.h"

namespace cmcrt {
namespace {

constexpr size_t kMostBitsWithFacts = 4096;
constexpr uint64_t kLargestSplittingDegree = 1000;  // Frozen, as it decides generators.

/// Removes from n all that lies at the primes of a divisor, and returns that.
Integer take_part(Integer& n, Integer divisor) {
  Integer part = 1;
  for (; divisor != 1; divisor = gcd(n, divisor * divisor)) n /= divisor, part *= divisor;
  return part;
}

bool prime_leads(const Factors& factors) {
  return !factors.primes.empty() && factors.primes.back().first > factors.rest;
}

}  // namespace

std::vector<PairingPart> pairing_parts(const Integer& q, Integer n, uint64_t bound) {
  CMCRT_REQUIRE(n >= 1);
  constexpr uint64_t kDegreesForOneGcd = 128;
  std::vector<PairingPart> parts;
  const Integer base = q % n;
  Integer power = 1;
  for (uint64_t done = 0; done < bound && n > 1; done += kDegreesForOneGcd) {
    const uint64_t last = std::min(bound, done + kDegreesForOneGcd);
    Integer again = power, product = 1;
    for (uint64_t k = done + 1; k <= last; ++k) {
      power = power * base % n;
      product = product * (power - 1) % n;
    }
    if (gcd(product, n) == 1) continue;
    for (uint64_t k = done + 1; k <= last && n > 1; ++k) {
      again = again * base % n;
      if (const Integer shared = gcd(again - 1, n); shared != 1)
        parts.push_back({k, take_part(n, shared)});
    }
  }
  return parts;
}

unsigned effort_for(const CurveStyle& style, const Integer& q) {
  return style.effort.value_or(bit_length(q) <= kMostBitsWithFacts || !style.subgroups.empty() ? 1
                                                                                               : 0);
}

GroupFacts choose_subgroup(const FieldRequest& field, const CurveStyle& style,
                           const std::stop_token& stop) {
  const Integer order = field.order();
  const unsigned effort = effort_for(style, field.q);
  std::vector<Integer> hints = style.factors;
  hints.insert(hints.end(), style.subgroups.begin(), style.subgroups.end());
  GroupFacts facts;
  facts.order = factor_with_effort(order, effort, hints, stop);
  for (const Integer& given : style.subgroups) {
    if (order % given != 0) continue;
    facts.subgroup = given;
    return facts;
  }
  if (!prime_leads(facts.order)) {
    const size_t known = hints.size();
    for (const PairingPart& part :
         pairing_parts(field.q, facts.order.rest, kLargestSplittingDegree)) {
      if (is_by_design(part) && part.divisor != facts.order.rest) hints.push_back(part.divisor);
    }
    // A split that shows no such prime must leave the subgroup, and so the generator, as it was.
    if (hints.size() > known) {
      Factors finer = factor_with_effort(order, effort, hints, stop);
      if (prime_leads(finer)) facts.order = std::move(finer);
    }
  }
  facts.subgroup = prime_leads(facts.order) ? facts.order.primes.back().first : facts.order.rest;
  return facts;
}

void set_embedding_degree(const Integer& q, GroupFacts& facts) {
  const std::vector<PairingPart> parts = pairing_parts(q, facts.subgroup, facts.embedding_bound);
  facts.embedding_degree = 0;
  if (parts.empty()) return;
  if (parts.front().divisor == facts.subgroup) {
    facts.embedding_degree = parts.front().degree;
  } else {
    facts.embedding_bound = parts.front().degree - 1;
  }
}

}  // namespace cmcrt
