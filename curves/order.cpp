#include "curves/order.h"

#include <algorithm>

#include "common/classgroup/norm_equation.h"
#include "curves/point_count.h"

namespace cmcrt {

std::optional<int64_t> counted_trace(const FiniteField& F, const Equation& E, unsigned most_bits) {
  CMCRT_REQUIRE(!E.is_singular() && most_bits <= kMostCountingBits);
  const Integer& q = F.size();
  if (F.is_prime() && bit_length(q) <= most_bits)
    return frobenius_trace(0, E.a.code().get_ui(), E.b.code().get_ui(), q.get_ui());
  if (q > 1024) return std::nullopt;
  int64_t trace = 0;
  for (uint64_t code = 0; code < q; ++code) {
    const FieldElement d = E.right_side(F.decode(code));
    if (!d.is_zero()) trace += d.is_square() ? -1 : 1;
  }
  return trace;
}

std::vector<Integer> twist_traces(const FiniteField& F, const Equation& E, const Integer& trace) {
  if (trace == 0) return {trace};
  const int64_t D = E.a.is_zero() ? -3 : E.b.is_zero() ? -4 : 0;
  if (D != 0 && trace % F.characteristic() != 0 && solves_norm_equation(D, F.size(), trace))
    return associated_traces(D, F.size(), trace);
  return {-abs(trace), abs(trace)};
}

TestPoints::TestPoints(const FiniteField& F, const Equation& E)
    : F_(F), E_(E), random_(residue(3 * E.a.code() + 5 * E.b.code() + F.size(), UINT64_MAX)) {
  CMCRT_REQUIRE(F.size() > 49 && !E.is_singular());
}

// With d = x^3 + ax + b, the point (dx, d^2) lies on the twist by d, so no square root is needed.
TestPoint TestPoints::next() {
  side_ = -side_;
  while (true) {
    Integer code;
    while (code < F_.size()) code = (code << 64) + random_.next();
    const FieldElement x = F_.decode(residue((code << 64) + random_.next(), F_.size()));
    const FieldElement d = E_.right_side(x);
    if (!d.is_zero() && d.is_square() == (side_ > 0)) return {E_.scaled(d), {d * x, d * d}, side_};
  }
}

std::vector<Integer> allowed_traces(const FiniteField& F, const TestPoint& P,
                                    std::vector<Integer> traces, const std::stop_token& stop) {
  for (Integer& t : traces) t *= P.side;
  traces = traces_that_kill(F, P.curve, P.point, traces, stop);
  for (Integer& t : traces) t *= P.side;
  return traces;
}

std::optional<Integer> trace_among(const FiniteField& F, const Equation& E,
                                   std::vector<Integer> traces, const std::stop_token& stop) {
  // Up to 40 bits, counting takes less time than the 48 points below.
  if (const std::optional<int64_t> t = counted_trace(F, E, 40))
    return std::ranges::count(traces, Integer(*t)) != 0 ? std::optional<Integer>(*t) : std::nullopt;
  // A false order kills at most a fraction 4k / sqrt(q) of the points, where the k-torsion is the
  // largest that is rational. For a large q that fraction is negligible unless the curve has CM by
  // a small discriminant and q has a special form; the second point, on the twist, covers those.
  const unsigned least_points = bit_length(F.size()) <= 64 ? 48 : 2;
  TestPoints points(F, E);
  for (unsigned tested = 0; tested < least_points || traces.size() > 1; ++tested) {
    traces = allowed_traces(F, points.next(), std::move(traces), stop);
    if (traces.empty()) return std::nullopt;
  }
  return traces.front();
}

}  // namespace cmcrt
