// Mestre's theorem holds over every F_q with q > 49 (Cremona and Sutherland): only the true trace
// has orders that kill both a curve and its quadratic twist.
#include "common/curve/equation.h"

#include <algorithm>

#include "common/arith/word.h"
#include "common/curve/norm_equation.h"
#include "common/curve/point_group.h"
#include "common/curve/trace_sign.h"
#include "common/error.h"

namespace cmcrt {
namespace {

constexpr uint64_t kLargestCountedField = 1 << 10;

/// (x / z^2, y / z^3), or the identity when z = 0.
struct JacobianPoint {
  FieldElement x, y, z;
};

JacobianPoint doubled(const JacobianPoint& P, const FieldElement& a) {
  const FieldElement yy = P.y * P.y, zz = P.z * P.z;
  const FieldElement s = P.x * yy * 4, m = P.x * P.x * 3 + a * zz * zz, x = m * m - s * 2;
  return {x, m * (s - x) - yy * yy * 8, P.y * P.z * 2};
}

JacobianPoint added(const JacobianPoint& P, const JacobianPoint& base, const FieldElement& a) {
  if (P.z.is_zero()) return base;
  const FieldElement zz = P.z * P.z, h = base.x * zz - P.x, r = base.y * zz * P.z - P.y;
  if (h.is_zero() && r.is_zero()) return doubled(P, a);
  const FieldElement hh = h * h, hhh = hh * h, v = P.x * hh, x = r * r - hhh - v * 2;
  return {x, r * (v - x) - P.y * hhh, P.z * h};
}

JacobianPoint jacobian_multiple(const FiniteField& F, const FieldElement& a, const AffinePoint& P,
                                const Integer& k, const std::stop_token& stop) {
  if (F.is_prime()) {
    BigField field(F.size());
    PointGroup group(field, a.code());
    const PointGroup::Point Q = group.combination({{k, group.point(P.x.code(), P.y.code())}}, stop);
    return {F(field.integer(Q.x)), F(field.integer(Q.y)), F(field.integer(Q.z))};
  }
  const JacobianPoint base{P.x, P.y, F(1)};
  JacobianPoint Q = base;
  for (size_t bit = bit_length(k) - 1; bit-- > 0;) {
    throw_if_stopped(stop);
    Q = doubled(Q, a);
    if (mpz_tstbit(k.get_mpz_t(), bit) != 0) Q = added(Q, base, a);
  }
  return Q;
}

int character(const FieldElement& x) { return x.is_zero() ? 0 : x.is_square() ? 1 : -1; }

std::vector<Integer> rival_traces(const Integer& q, const Equation& E, const Integer& trace) {
  const int64_t D = E.a.is_zero() ? -3 : E.b.is_zero() ? -4 : 0;
  std::vector<Integer> traces{-trace};
  if (D != 0 && solves_norm_equation(D, q, trace)) traces = associated_traces(D, q, trace);
  std::erase(traces, trace);
  return traces;
}

// The twists are y^2 = x^3 + c or y^2 = x^3 + cx. Gives up only if none has the trace.
std::vector<Equation> twist_by_trial(const FiniteField& F, bool j_is_0, const Integer& trace,
                                     const std::stop_token& stop) {
  if (!solves_norm_equation(j_is_0 ? -3 : -4, F.size(), trace)) return {};
  for (uint64_t i = 0; i <= F.size(); ++i) {
    const FieldElement c = i == 0 ? F(1) : F.listed(i - 1);
    const Equation E = j_is_0 ? Equation{F(0), c} : Equation{c, F(0)};
    if (!c.is_zero() && has_trace(F, E, trace, stop)) return {E};
  }
  return {};
}

}  // namespace

std::optional<AffinePoint> point_multiple(const FiniteField& F, const Equation& E,
                                          const AffinePoint& P, const Integer& k,
                                          const std::stop_token& stop) {
  if (k == 1) return P;
  const auto [x, y, z] = jacobian_multiple(F, E.a, P, k, stop);
  if (z.is_zero()) return std::nullopt;
  const FieldElement w = F(1) / z;
  return AffinePoint{x * w * w, y * w * w * w};
}

bool has_trace(const FiniteField& F, const Equation& E, const Integer& trace,
               const std::stop_token& stop) {
  const Integer& q = F.size();
  if (q <= kLargestCountedField) {
    int64_t sum = 0;
    for (uint64_t i = 0; i < q; ++i) sum += character(E.right_side(F.listed(i)));
    return trace == -sum;
  }
  std::vector<Integer> rivals = rival_traces(q, E, trace);
  SeededRandom random(1);
  // As in trace_sign, a false order rarely kills a point unless q is small.
  const unsigned least_points = bit_length(q) <= 64 ? 48 : 2;
  for (unsigned tested = 0; tested < least_points || !rivals.empty();) {
    const FieldElement x =
        F.decode(Integer(random.next()) % q) + F.listed(0) * (random.next() >> 1);
    const FieldElement d = E.right_side(x);
    const int side = tested % 2 == 0 ? 1 : -1;
    if (character(d) != side) continue;
    ++tested;
    // (dx, d^2) lies on E scaled by d.
    const auto kills = [&](const Integer& k) {
      return jacobian_multiple(F, E.a * d * d, {d * x, d * d}, k, stop).z.is_zero();
    };
    if (!kills(q + 1 - side * trace)) return false;
    std::erase_if(rivals, [&](const Integer& rival) { return !kills(abs(rival - trace)); });
  }
  return true;
}

std::vector<Equation> equations_with_trace(const FiniteField& F, const FieldElement& j,
                                           const Integer& trace, const std::stop_token& stop) {
  if (F.is_prime() && trace != 0) {
    const std::optional<Curve> curve = twist_with_trace(j.code(), F.size(), trace, stop);
    if (!curve) return {};
    return {{F(curve->a), F(curve->b)}};
  }
  const FieldElement k = F(1728) - j, d = F.first_non_square();
  if (trace != 0 && (j.is_zero() || k.is_zero()))
    return twist_by_trial(F, j.is_zero(), trace, stop);
  const Equation E = j.is_zero()   ? Equation{F(0), F(1)}
                     : k.is_zero() ? Equation{F(1), F(0)}
                                   : Equation{j * k * 3, j * k * k * 2};
  std::vector<Equation> found;
  for (const Equation& twist : {E, k.is_zero() ? Equation{d, F(0)} : E.scaled(d)}) {
    if ((found.empty() || trace == 0) && has_trace(F, twist, trace, stop)) found.push_back(twist);
  }
  return found;
}

FiniteField::Polynomial specialized(const FiniteField& F, const Bivariate& R,
                                    const FieldElement& x) {
  FiniteField::Polynomial f(R.front().size(), F(0));
  for (size_t i = R.size(); i-- > 0;) {
    for (size_t k = 0; k < f.size(); ++k) f[k] = f[k] * x + F(R[i][k]);
  }
  return f;
}

Curve to_curve(const FiniteField& F, const Equation& E, const Integer& trace) {
  return {F.size(), E.j().code(), E.a.code(), E.b.code(), trace, F.polynomial()};
}

}  // namespace cmcrt
