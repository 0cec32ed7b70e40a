#include "common/arith/word.h"

#include <gtest/gtest.h>

#include "common/arith/big_field.h"

namespace cmcrt {
namespace {

TEST(IsPrime, AgreesWithASieveAndWithGmpAtEverySize) {
  const std::vector<uint32_t> primes = primes_up_to(500'000);
  size_t count = 0;
  for (uint64_t n = 0; n <= 500'000; ++n) count += is_prime(n) ? 1 : 0;
  EXPECT_EQ(count, primes.size());
  EXPECT_TRUE(std::ranges::all_of(primes, is_prime));
  SeededRandom random(1);
  for (unsigned bits = 20; bits <= 64; ++bits) {
    const uint64_t first = (random.next() | uint64_t{1} << 63) >> (64 - bits);
    for (uint64_t n = first; n < first + 300; ++n)
      ASSERT_EQ(is_prime(n), is_probable_prime(n)) << n;
  }
}

TEST(IsPrime, IsNotMisledByStrongPseudoprimesOrByTheFactorsOfItsBases) {
  // The least that pass for the first 1 to 9 primes (OEIS A014233).
  for (const uint64_t n : {2047UL, 1373653UL, 25326001UL, 3215031751UL, 2152302898747UL,
                           3474749660383UL, 341550071728321UL, 3825123056546413051UL})
    EXPECT_FALSE(is_prime(n)) << n;
  for (const uint64_t n : {407521UL, 299210837UL}) EXPECT_TRUE(is_prime(n)) << n;
  EXPECT_FALSE(is_prime(73UL * 193));
}

}  // namespace
}  // namespace cmcrt
