// One point on the curve is not enough: over F_23, 16 kills every point of a curve of order 32. By
// Mestre's theorem, once q > 229 only the true trace has orders that kill both the curve and its
// twist. A false one kills a proper subgroup of one of them, which each point misses with a chance
// of a half at least.
#include "common/curve/trace_sign.h"

#include <cstdint>
#include <vector>

#include "common/arith/big_field.h"
#include "common/arith/word.h"
#include "common/curve/point_group.h"

namespace cmcrt {
namespace {

// Any bound above 229 is correct. Up to this one, counting is also the faster way.
constexpr uint64_t kCountingBound = 1 << 14;

int64_t counted_trace(uint64_t a, uint64_t b, uint64_t q) {
  std::vector<int8_t> symbol(q, -1);
  symbol[0] = 0;
  for (uint64_t y = 1; 2 * y < q; ++y) symbol[y * y % q] = 1;
  int64_t trace = 0;
  for (uint64_t x = 0; x < q; ++x) trace -= symbol[((x * x + a) * x + b) % q];  // below 2^43
  return trace;
}

// A false order kills at most a share 4k / sqrt(q) of the points, where the k-torsion is the
// largest that is rational. For a large q that share is negligible unless the curve has CM by a
// small discriminant and q has a special form; the second point, on the twist, covers those.
unsigned points_to_test(const Integer& q) { return bit_length(q) <= 64 ? 48 : 2; }

struct Signs {
  bool plus = true;
  bool minus = true;
};

// Which signs s let q + 1 - s |t| kill the point (dx, d^2) of y^2 = x^3 + a d^2 x + b d^3. With
// d = x^3 + ax + b, this names a point of the twist by d without taking a square root.
Signs signs_that_kill(BigField& field, const Curve& curve, const Integer& x, const Integer& d,
                      const std::stop_token& stop) {
  PointGroup group(field, curve.a * d * d);
  const PointGroup::Point P = group.point(d * x, d * d);
  const Integer t = abs(curve.trace);
  const PointGroup::Point tP = group.combination({{t, P}}, stop);
  // Starting from tP saves half of the doublings of (q + 1) P.
  const Integer quotient = (curve.q + 1) / t, remainder = (curve.q + 1) % t;
  const PointGroup::Point whole = group.combination({{quotient, tP}, {remainder, P}}, stop);
  return {.plus = group.is_identity(group.sum(whole, group.negative(tP))),
          .minus = group.is_identity(group.sum(whole, tP))};
}

}  // namespace

int trace_sign(const Curve& curve, const std::stop_token& stop) {
  const Integer& q = curve.q;
  if (q < kCountingBound) {
    const int64_t trace = counted_trace(curve.a.get_ui(), curve.b.get_ui(), q.get_ui());
    return curve.trace == trace ? 1 : curve.trace == -trace ? -1 : 0;
  }
  BigField field(q);
  SeededRandom random(residue(curve.a + curve.b, UINT64_MAX));
  Signs possible;
  for (unsigned tested = 0; tested < points_to_test(q) || (possible.plus && possible.minus);) {
    const Integer x = random.next();
    const Integer d = residue((x * x + curve.a) * x + curve.b, q);
    const int side = tested % 2 == 0 ? 1 : -1;
    if (legendre(d, q) != side) continue;
    ++tested;
    const Signs found = signs_that_kill(field, curve, x, d, stop);
    const bool same = side == sgn(curve.trace);
    possible.plus &= same ? found.plus : found.minus;
    possible.minus &= same ? found.minus : found.plus;
    if (!possible.plus && !possible.minus) return 0;
  }
  return possible.plus ? 1 : -1;
}

}  // namespace cmcrt
