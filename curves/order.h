// Tests the number of points of a curve over F_q, of characteristic above 3.
//
// One point of the curve is not enough: over F_23, 16 kills every point of a curve of order 32. By
// Mestre's theorem, which holds for every q > 49 (Cremona and Sutherland), only the true trace has
// orders that kill both the curve and its quadratic twist. A false one kills a proper subgroup of
// one of them, which each point misses with a chance of a half at least.
#pragma once

#include "common/arith/word.h"
#include "curves/equation.h"

namespace cmcrt {

/// The trace, by counting points; nullopt unless q is at most 1024, or a prime of up to
/// `most_bits` <= 62 bits.
std::optional<int64_t> counted_trace(const FiniteField& F, const Equation& E, unsigned most_bits);

/// The traces of all the twists of E, increasing, supposing that one of them has this one.
std::vector<Integer> twist_traces(const FiniteField& F, const Equation& E, const Integer& trace);

/// A point on a curve that is isomorphic to E if side is 1, and is its twist if side is -1.
struct TestPoint {
  Equation curve;
  AffinePoint point;
  int side;
};

/// Seeded points, of E and of its twist in turn. F and E must outlive it. Requires q > 49.
class TestPoints {
 public:
  TestPoints(const FiniteField& F, const Equation& E);
  TestPoint next();

 private:
  const FiniteField& F_;
  const Equation& E_;
  SeededRandom random_;
  int side_ = -1;
};

/// Those of the traces that E could have, for all that the point shows. Throws Cancelled.
std::vector<Integer> allowed_traces(const FiniteField& F, const TestPoint& P,
                                    std::vector<Integer> traces, const std::stop_token& stop);

/// The one of these distinct traces that E has, or nullopt if it has none of them. For a small q
/// the points are counted. Otherwise points refute all the candidates but one and bear that one
/// out, which proves it if the true trace is among them. Throws Cancelled.
std::optional<Integer> trace_among(const FiniteField& F, const Equation& E,
                                   std::vector<Integer> traces, const std::stop_token& stop = {});

inline bool has_trace(const FiniteField& F, const Equation& E, const Integer& trace,
                      const std::stop_token& stop) {
  return trace_among(F, E, twist_traces(F, E, trace), stop) == trace;
}

}  // namespace cmcrt
