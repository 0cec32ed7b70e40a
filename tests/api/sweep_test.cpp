// j must be a root of PARI's class polynomial, and PARI must agree on the order.
#include "tests/api/sweep.h"

#include <gtest/gtest.h>

#include "tests/support/long_tests.h"

namespace cmcrt {
namespace {

TEST(PariSweep, EveryDiscriminantDownTo3000) {
  Sweep sweep(1);
  for (int64_t D = -3; D >= -3000; --D) {
    const bool in_quick_share = D >= -200 || D % 23 == 0;
    if ((D & 3) <= 1 && (in_quick_share || long_tests_enabled())) sweep.add(D);
  }
  sweep.expect_all_right();
}

TEST(PariSweep, ASampleDownTo10Million) {
  Sweep sweep(2);
  for (int i = 0; i < 16; ++i) sweep.add(sweep.random_discriminant(3e3, 3e5));
  if (long_tests_enabled()) {
    for (int i = 0; i < 150; ++i) sweep.add(sweep.random_discriminant(3e3, 1e6));
    for (int i = 0; i < 12; ++i) sweep.add(sweep.random_discriminant(1e6, 1e7));
    sweep.add(-9'999'995);
  }
  sweep.expect_all_right();
  EXPECT_GT(sweep.uses("grid"), 0);
}

TEST(PariSweep, EveryInvariant) {
  Sweep sweep(3);
  for (const Invariant invariant : all_invariants()) {
    for (int remaining = long_tests_enabled() ? 8 : 1; remaining > 0;) {
      const int64_t D = sweep.random_discriminant(500, 20'000);
      if (why_unsuitable(invariant, D)) continue;
      sweep.add(D, invariant);
      --remaining;
    }
    EXPECT_GT(sweep.uses(to_string(invariant)), 0) << to_string(invariant);
  }
  sweep.expect_all_right();
}

TEST(PariSweep, AwkwardOrders) {
  const std::map<std::string, std::vector<int64_t>> kinds{
      {"deep volcanoes", {-3 * 4096, -4 * 6561, -7 * 1024, -8 * 625 * 9, -15 * 900}},
      {"a large prime conductor", {-3 * 101 * 101, -4 * 97 * 97, -7 * 211 * 211, -19 * 43 * 43}},
      {"2-rank 4 or 5", {-5460, -7392, -87360, -120120}},
      {"odd rank 2", {-3299, -4027, -11199, -63499}},
      {"a prime class number", {-2999, -62003}}};
  Sweep sweep(4);
  for (const auto& [kind, discriminants] : kinds) {
    SCOPED_TRACE(kind);
    for (const int64_t D : discriminants) {
      sweep.add(D);
      if (long_tests_enabled()) sweep.add(D, kJ);
    }
  }
  if (long_tests_enabled()) {
    for (const int64_t D : {-77683, -111763, -163 * 43 * 43}) sweep.add(D);  // No small generator.
  }
  sweep.expect_all_right();
}

}  // namespace
}  // namespace cmcrt
