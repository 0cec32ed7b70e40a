#include "common/work/fold.h"

#include "common/arith/word.h"
#include "common/error.h"
#include "common/limits.h"

namespace cmcrt {
namespace {

/// Odd, and below 2^32. It is part of the work protocol, and of the digests in a checkpoint.
uint64_t weight_of(uint64_t place) {
  constexpr uint64_t kGolden = 0x9e3779b97f4a7c15;
  const uint64_t x = (place + 1) * kGolden;
  return ((x ^ x >> 32) * kGolden >> 32) | 1;
}

std::vector<CrtTerm> terms_of(const Result& result, const FoldOrder& order) {
  std::vector<CrtTerm> terms;
  for (size_t i = 0; i < result.primes.size(); ++i) {
    if (order.inverses[i] != 0)
      terms.push_back({result.primes[i].p, &order.inverses[i], result.primes[i].values.data()});
  }
  return terms;
}

}  // namespace

void validate(const FoldOrder& order, const Plan& plan, const Task& task) {
  const CrtFrame& frame = order.frame;
  bool fits = frame.q > 1 && bit_length(frame.q) <= kMaxFieldBits && frame.product < frame.q &&
              frame.power == plan.lift.power && frame.prime_bits <= 62 &&
              order.inverses.size() == task.primes.size() &&
              is_worth_folding(frame, task.primes.size());
  for (size_t i = 0; fits && i < task.primes.size(); ++i) {
    const uint64_t p = task.primes[i].p;
    fits = p > 1 && p >> frame.prime_bits == 0 && residue(frame.q, p) != 0 &&
           order.inverses[i] < integer_power(p, frame.power);
  }
  if (!fits) throw InputError("the order to fold does not fit its batch");
}

std::vector<uint64_t> checksums(std::span<const uint64_t> digits, size_t power) {
  std::vector<Uint128> totals(power);  // Fewer than 2^32 terms, each below 2^96.
  for (size_t r = 0; r < digits.size() / power; ++r) {
    const uint64_t weight = weight_of(r);
    for (size_t e = 0; e < power; ++e) totals[e] += Uint128{weight} * digits[r * power + e];
  }
  std::vector<uint64_t> words;
  for (const Uint128 total : totals)
    words.insert(words.end(), {static_cast<uint64_t>(total), static_cast<uint64_t>(total >> 64)});
  return words;
}

void fold(Result& result, const FoldOrder& order, Backend backend) {
  const CrtFrame& frame = order.frame;
  const size_t count = result.primes.front().values.size() / frame.power;
  result.fold = {frame.step_for(backend), std::vector<uint64_t>(count * frame.record_words())};
  frame.add(result.fold.sums, terms_of(result, order), backend);
  for (size_t i = 0; i < result.primes.size(); ++i) {
    std::vector<uint64_t>& values = result.primes[i].values;
    if (order.inverses[i] != 0) values = checksums(values, frame.power);
  }
}

bool is_consistent(const Result& result, const FoldOrder& order) {
  const CrtFrame& frame = order.frame;
  const size_t step = result.fold.step, width = frame.record_words();
  if (step != 1 && (step != 2 || 2 * frame.prime_bits > 58)) return false;
  const auto entry = [](const uint64_t* words, size_t place) {
    return from_words({words + 2 * place, 2});
  };
  const std::vector<CrtTerm> terms = terms_of(result, order);
  const std::vector<Integer> multipliers = frame.multipliers(terms, step);
  const Integer* multiplier = multipliers.data();
  Integer difference;
  for (const CrtTerm& term : terms) {
    for (size_t e = 0; e < frame.power; e += step) {
      Integer factor = entry(term.residues, e);
      if (step == 2 && e + 1 < frame.power) factor += term.p * entry(term.residues, e + 1);
      difference += factor * *multiplier++;
    }
  }
  const std::vector<uint64_t> columns = checksums(result.fold.sums, width);
  for (size_t w = 0; w < width; ++w) difference -= entry(columns.data(), w) << 64 * w;
  return difference == 0;
}

}  // namespace cmcrt
