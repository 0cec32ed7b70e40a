#include "search/find_discriminant.h"

#include <gmock/gmock.h>

#include "common/arith/word.h"
#include "common/error.h"
#include "tests/support/published_curves.h"

namespace cmcrt {
namespace {

int64_t fundamental_part(int64_t D) {
  for (int64_t f = 2; f * f < -D; ++f) {
    while (D % (f * f) == 0 && (D / (f * f) & 3) <= 1) D /= f * f;
  }
  return D;
}

TEST(FindDiscriminant, IsTheFundamentalPart) {
  for (const int64_t q : {5, 7, 23, 41, 101, 1009}) {
    for (int64_t t = 1; t * t < 4 * q; t += 1 + t / 8) {
      EXPECT_EQ(find_discriminant(q, t), fundamental_part(t * t - 4 * q)) << q << ", " << t;
    }
  }
}

TEST(FindDiscriminant, RecoversThePublishedOnes) {
  for (const PublishedCurve& curve : published_curves()) {
    EXPECT_EQ(find_discriminant(curve.q, curve.q + 1 - curve.order), curve.D) << curve.name;
  }
}

TEST(FindDiscriminant, GivesTheSizeOfOneThatIsOutOfReach) {
  // An anomalous curve over the group order of secp256k1.
  const Integer q("0xfffffffffffffffffffffffffffffffebaaedce6af48a03bbfd25e8cd0364141");
  EXPECT_THAT([&] { find_discriminant(q, 1); },
              testing::ThrowsMessage<InputError>(testing::ContainsRegex("77 digits.*pass -D")));
}

}  // namespace
}  // namespace cmcrt
