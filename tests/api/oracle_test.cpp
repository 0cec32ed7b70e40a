// The oracle itself must be able to object.
#include <gmock/gmock.h>

#include "tests/support/local_curve.h"
#include "tests/support/pari_oracle.h"

namespace cmcrt {
namespace {

TEST(Oracle, ObjectsToEachKindOfWrongCurve) {
  for (const char* q : {"23", "2^127-1"}) {
    const FieldRequest request = checked_problem({.D = "-7", .q = q}).fields.at(0);
    const Curve right =
        twist_with_trace(residue(Integer(-3375), request.q), request.q, request.trace).value();
    Curve twisted = right, misnamed = right;
    twisted.trace = -right.trace;
    ++misnamed.j;
    PariOracle oracle;
    oracle.add("right", -7, right);
    oracle.add("twisted", -7, twisted);
    oracle.add("misnamed", -7, misnamed);
    oracle.add("other field", -8, right);
    oracle.add("other order", -28, right);
    EXPECT_THAT(oracle.objections(),
                testing::ElementsAre("twisted: the order is wrong",
                                     "misnamed: j is not the invariant of the curve",
                                     "other field: the order does not go with D",
                                     "other order: j is not a root of the class polynomial"));
  }
}

}  // namespace
}  // namespace cmcrt
