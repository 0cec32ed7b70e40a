// A point of order m that the claimed order kills, on the curve or on its twist, shows that the
// true trace is the claimed one modulo m. Once those moduli pass the width of Hasse's interval the
// claim is proved. Finding m takes the factors of the order; without them the claim is only
// probable: by Mestre's theorem a false one fails on half the points of the curve or of its twist.
#include "analysis/verify/order_proof.h"

#include <algorithm>
#include <array>
#include <optional>
#include <vector>

#include "common/arith/partial_factors.h"
#include "common/arith/word.h"
#include "common/curve/norm_equation.h"
#include "common/curve/point_count.h"
#include "common/curve/point_group.h"
#include "common/error.h"
#include "common/input/message_text.h"

#include "common/arith/flint.h"

namespace cmcrt {
namespace {

constexpr unsigned kPointsOnEachSide = 64;
constexpr unsigned kFactoredPointsOnEachSide = 8;  // Those whose orders are worked out.

/// One point of the curve or of its twist.
class TestPoint {
 public:
  /// With d = x^3 + ax + b, the point (dx, d^2) lies on the twist by d.
  TestPoint(BigField& field, const Curve& curve, const Integer& x, const Integer& d,
            const std::stop_token& stop)
      : group_(field, curve.a * d * d), P_(group_.point(d * x, d * d)), stop_(stop) {}

  bool is_killed_by(const Integer& n) { return group_.is_identity(times(n, P_)); }

  /// The power of the prime in the order of the point. Requires that n > 0 kills it.
  Integer primary_order(Integer n, const Integer& prime) {
    remove_factor(n, prime);
    Integer order = 1;
    for (auto Q = times(n, P_); !group_.is_identity(Q); Q = times(prime, Q)) order *= prime;
    return order;
  }

 private:
  PointGroup::Point times(const Integer& n, const PointGroup::Point& Q) {
    return group_.combination({{n, Q}}, stop_);
  }

  PointGroup group_;
  PointGroup::Point P_;
  const std::stop_token& stop_;
};

Finding by_counting(const Curve& curve) {
  const int64_t t = frobenius_trace(0, curve.a.get_ui(), curve.b.get_ui(), curve.q.get_ui());
  if (curve.trace == t) return {Standing::kProved, "the points were counted"};
  return {Standing::kFalse, "the curve has " + abbreviated(curve.q + 1 - t) + " points" +
                                (curve.trace == -t ? "; the claim fits its twist" : "")};
}

/// For j = 0 or 1728 the CM field is known, so the traces of the twists are the only rivals.
std::optional<std::vector<Integer>> rival_traces(const Curve& curve) {
  const int64_t D = curve.a == 0 ? -3 : -4;
  if ((curve.a != 0 && curve.b != 0) || curve.trace == 0 ||
      !solves_norm_equation(D, curve.q, curve.trace)) {
    return std::nullopt;
  }
  std::vector<Integer> traces = associated_traces(D, curve.q, curve.trace);
  std::erase(traces, curve.trace);
  return traces;
}

Finding by_points(const Curve& curve, const std::stop_token& stop) {
  const Integer& q = curve.q;
  const std::array<Integer, 2> orders{curve.order(), curve.twist_order()};
  std::array<std::vector<Integer>, 2> primes;
  std::optional<std::vector<Integer>> rivals = rival_traces(curve);
  BigField field(q);
  SeededRandom random(residue(3 * curve.a + 5 * curve.b + q, UINT64_MAX));
  Integer modulus = 1;
  for (unsigned tested = 0; tested < 2 * kPointsOnEachSide;) {
    Integer x;
    while (x < q) x = (x << 64) + random.next();
    x = residue((x << 64) + random.next(), q);
    const Integer d = residue((x * x + curve.a) * x + curve.b, q);
    const unsigned side = tested % 2;
    if (legendre(d, q) != (side == 0 ? 1 : -1)) continue;
    TestPoint P(field, curve, x, d, stop);
    if (!P.is_killed_by(orders[side])) {
      const std::string detail = side == 0 ? "it does not kill a point of the curve"
                                           : "2q + 2 less it does not kill a point of the twist";
      const bool swapped = P.is_killed_by(orders[1 - side]);
      return {Standing::kFalse, detail + (swapped ? "; the claim seems to fit its twist" : "")};
    }
    if (rivals) {
      std::erase_if(*rivals, [&](const Integer& t) {
        return !P.is_killed_by(side == 0 ? Integer(q + 1 - t) : Integer(q + 1 + t));
      });
      if (rivals->empty()) return {Standing::kProved, "points rule out the other twists of this j"};
    } else if (tested < 2 * kFactoredPointsOnEachSide) {
      if (tested < 2) primes[side] = factor_partly(orders[side]).primes;
      for (const Integer& prime : primes[side]) {
        modulus = lcm(modulus, P.primary_order(orders[side], prime));
      }
    }
    if (modulus * modulus > 16 * q) {
      const auto is_sound = [&](const Integer& r) {
        return modulus % r != 0 || is_proved_prime(r);
      };
      const std::string detail = "the orders of points leave no other in Hasse's interval";
      if (std::ranges::all_of(primes[0], is_sound) && std::ranges::all_of(primes[1], is_sound)) {
        return {Standing::kProved, detail};
      }
      return {Standing::kProbable, detail + ", given a probable prime factor"};
    }
    ++tested;
  }
  return {Standing::kProbable,
          "it fits " + std::to_string(kPointsOnEachSide) +
              " points of the curve and as many of its twist, but neither order would factor"};
}

}  // namespace

bool is_proved_prime(const Integer& n) {
  if (n.fits_ulong_p()) return is_prime(n.get_ui());
  return bit_length(n) <= kMostProvedPrimeBits && fmpz_is_prime(Fmpz(n)) == 1;
}

Finding examine_order(const Curve& curve, const std::stop_token& stop) {
  if (curve.trace * curve.trace > 4 * curve.q) {
    return {Standing::kFalse, "it lies outside Hasse's interval"};
  }
  return bit_length(curve.q) <= kMostCountingBits ? by_counting(curve) : by_points(curve, stop);
}

}  // namespace cmcrt
