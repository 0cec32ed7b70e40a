// A point of order m that the claimed order kills, on the curve or on its twist, shows that the
// true trace is the claimed one modulo m. Once that leaves no other in Hasse's interval the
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
#include "common/error.h"
#include "common/input/message_text.h"

#include "common/arith/flint.h"

namespace cmcrt {
namespace {

constexpr unsigned kPointsOnEachSide = 64;
constexpr unsigned kFactoredPointsOnEachSide = 8;  // Those whose orders are worked out.
// Over a field of at most 49 elements the orders of points may fit a false trace.
constexpr uint64_t kLargestListedField = 1 << 10;

/// One point of the curve or of its twist.
class TestPoint {
 public:
  /// With d = x^3 + ax + b, the point (dx, d^2) lies on the twist by d.
  TestPoint(const FiniteField& F, const Equation& E, const FieldElement& x, const FieldElement& d,
            const std::stop_token& stop)
      : F_(F), E_(E.scaled(d)), P_{d * x, d * d}, stop_(stop) {}

  /// Requires n > 0.
  [[nodiscard]] bool is_killed_by(const Integer& n) const { return !times(n, P_); }

  /// The power of the prime in the order of the point. Requires that n > 0 kills it.
  [[nodiscard]] Integer primary_order(Integer n, const Integer& prime) const {
    remove_factor(n, prime);
    Integer order = 1;
    for (auto Q = times(n, P_); Q; Q = times(prime, *Q)) order *= prime;
    return order;
  }

 private:
  [[nodiscard]] std::optional<AffinePoint> times(const Integer& n, const AffinePoint& Q) const {
    return point_multiple(F_, E_, Q, n, stop_);
  }

  const FiniteField& F_;
  Equation E_;
  AffinePoint P_;
  const std::stop_token& stop_;
};

/// nullopt if the field is too large.
std::optional<int64_t> counted_trace(const FiniteField& F, const Equation& E) {
  const Integer& q = F.size();
  if (F.is_prime() && bit_length(q) <= kMostCountingBits) {
    return frobenius_trace(0, E.a.code().get_ui(), E.b.code().get_ui(), q.get_ui());
  }
  if (q > kLargestListedField) return std::nullopt;
  int64_t t = 0;
  for (uint64_t code = 0; code < q; ++code) {
    const FieldElement d = E.right_side(F.decode(code));
    if (!d.is_zero()) t += d.is_square() ? -1 : 1;
  }
  return t;
}

/// For j = 0 or 1728 the CM field is known. If an ordinary trace belongs to it then p splits there,
/// so the curve is ordinary, and the traces of the twists are the only rivals.
std::optional<std::vector<Integer>> twist_traces(const FiniteField& F, const Equation& E,
                                                 const Integer& trace) {
  const int64_t D = E.a.is_zero() ? -3 : -4;
  if ((!E.a.is_zero() && !E.b.is_zero()) || trace % F.characteristic() == 0 ||
      !solves_norm_equation(D, F.size(), trace)) {
    return std::nullopt;
  }
  std::vector<Integer> traces = associated_traces(D, F.size(), trace);
  std::erase(traces, trace);
  return traces;
}

Finding by_points(const FiniteField& F, const Equation& E, const Integer& trace,
                  const std::stop_token& stop) {
  const Integer& q = F.size();
  const std::array<Integer, 2> orders{q + 1 - trace, q + 1 + trace};
  std::array<PartialFactors, 2> factors;
  std::optional<std::vector<Integer>> rivals = twist_traces(F, E, trace);
  SeededRandom random(residue(3 * E.a.code() + 5 * E.b.code() + q, UINT64_MAX));
  Integer modulus = 1;
  for (unsigned tested = 0; tested < 2 * kPointsOnEachSide;) {
    Integer code;
    while (code < q) code = (code << 64) + random.next();
    const FieldElement x = F.decode(residue((code << 64) + random.next(), q)), d = E.right_side(x);
    const unsigned side = tested % 2;
    if (d.is_zero() || d.is_square() != (side == 0)) continue;
    const TestPoint P(F, E, x, d, stop);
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
    } else if (tested < 2 * kFactoredPointsOnEachSide || factors[side].rest == 1) {
      if (tested < 2) factors[side] = factor_partly(orders[side]);
      for (const Integer& prime : factors[side].primes) {
        modulus = lcm(modulus, P.primary_order(orders[side], prime));
      }
    }
    // Of the traces congruent to the claim, this is the least in size after it.
    if (const Integer rival = modulus - abs(trace); rival * rival > 4 * q) {
      const auto is_sound = [&](const Integer& r) {
        return modulus % r != 0 || is_proved_prime(r);
      };
      const std::string detail = "the orders of points leave no other in Hasse's interval";
      if (std::ranges::all_of(factors[0].primes, is_sound) &&
          std::ranges::all_of(factors[1].primes, is_sound)) {
        return {Standing::kProved, detail};
      }
      return {Standing::kProbable, detail + ", given a probable prime factor"};
    }
    ++tested;
  }
  return {Standing::kProbable, "it fits " + std::to_string(kPointsOnEachSide) +
                                   " points of the curve and as many of its twist, but neither "
                                   "order would factor far enough"};
}

}  // namespace

bool is_proved_prime(const Integer& n) {
  if (n.fits_ulong_p()) return is_prime(n.get_ui());
  return bit_length(n) <= kMostProvedPrimeBits && fmpz_is_prime(Fmpz(n)) == 1;
}

Finding examine_order(const FiniteField& F, const Equation& E, const Integer& trace,
                      const std::stop_token& stop) {
  if (trace * trace > 4 * F.size()) return {Standing::kFalse, "it lies outside Hasse's interval"};
  const std::optional<int64_t> t = counted_trace(F, E);
  if (!t) return by_points(F, E, trace, stop);
  if (trace == *t) return {Standing::kProved, "the points were counted"};
  return {Standing::kFalse, "the curve has " + abbreviated(F.size() + 1 - *t) + " points" +
                                (trace == -*t ? "; the claim fits its twist" : "")};
}

}  // namespace cmcrt
