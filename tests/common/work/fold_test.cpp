#include "common/work/fold.h"

#include <gtest/gtest.h>

#include <random>

#include "common/arith/word.h"
#include "coordinator/crt/explicit_crt.h"

namespace cmcrt {
namespace {

/// Five integers modulo the powers of forty primes, and an order to fold all but the first.
struct Sample {
  Sample(unsigned prime_bits, uint32_t power) : moduli{{}, power} {
    for (uint64_t p = (uint64_t{1} << prime_bits) - 1; moduli.primes.size() < 40; --p) {
      if (is_prime(p)) moduli.primes.push_back(p);
    }
    const ExplicitCrt crt(moduli, q);
    order.frame = crt.frame();
    for (size_t i = 0; i < moduli.primes.size(); ++i) {
      const uint64_t p = moduli.primes[i];
      order.inverses.push_back(i == 0 ? 0 : crt.inverse(i));
      Residues& residues = result.primes.emplace_back(Residues{p, 0, {}});
      for (const Integer& x : integers) {
        Integer rest = residue(x, moduli[i]);
        for (uint32_t e = 0; e < power; ++e, rest /= p) residues.values.push_back(residue(rest, p));
      }
    }
  }

  const Integer q = (Integer(1) << 255) - 19;
  const std::vector<Integer> integers{0, -1, integer_power(3, 300), -integer_power(7, 200), 5};
  CrtModuli moduli;
  FoldOrder order;
  Result result;
};

TEST(Fold, GivesTheIntegersOnEveryBackEndAndShowsAnyFlippedBit) {
  std::mt19937_64 random(1);
  for (const auto& [bits, power] : {std::pair(20U, 7U), {26, 16}, {29, 2}, {52, 15}, {62, 1}}) {
    for (const Backend backend : available_backends()) {
      Sample sample(bits, power);
      Result& result = sample.result;
      fold(result, sample.order, backend);
      ASSERT_TRUE(is_consistent(result, sample.order)) << bits << ' ' << to_string(backend);
      for (int trial = 0; trial < 20; ++trial) {
        Result spoilt = result;
        std::vector<uint64_t>& words =
            trial % 2 == 0 ? spoilt.fold.sums : spoilt.primes[1 + random() % 39].values;
        words[random() % words.size()] ^= uint64_t{1} << random() % 64;
        EXPECT_FALSE(is_consistent(spoilt, sample.order));
      }
      const ExplicitCrt crt(sample.moduli, sample.q);
      const Crt::Column first{0, result.primes[0].values.data()};
      crt.add(result.fold.sums, {&first, 1}, Backend::kPortable);
      const Crt::Recovery recovery = crt.recover(result.fold.sums, {}).value();
      EXPECT_FALSE(recovery.wrong_prime);
      for (size_t i = 0; i < sample.integers.size(); ++i)
        EXPECT_EQ(recovery.values.at(i), residue(sample.integers[i], sample.q));
    }
  }
}

}  // namespace
}  // namespace cmcrt
