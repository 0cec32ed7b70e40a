// A point of order m that the claimed order kills, on the curve or on its twist, shows that the
// true trace is the claimed one modulo m. Once that leaves no other in Hasse's interval the
// claim is proved. Finding m takes the factors of the order; without them the claim is only
// probable: by Mestre's theorem a false one fails on half the points of the curve or of its twist.
#include "analysis/verify/order_proof.h"

#include <algorithm>
#include <array>
#include <optional>
#include <vector>

#include "common/arith/factoring.h"
#include "common/arith/word.h"
#include "common/error.h"
#include "common/text/message_text.h"
#include "curves/order.h"
#include "curves/point_count.h"
#include "curves/subgroup.h"

#include "common/arith/flint.h"

namespace cmcrt {
namespace {

constexpr uint64_t kLargestHintingDegree = 100;
constexpr unsigned kPointsOnEachSide = 64;
constexpr unsigned kFactoredPointsOnEachSide = 8;  // Those whose orders are worked out.

/// The power of the prime in the order of the point. Requires that n > 0 kills it.
Integer primary_order(const FiniteField& F, const TestPoint& P, Integer n, const Integer& prime,
                      const std::stop_token& stop) {
  CMCRT_REQUIRE(!point_multiple(F, P.curve, P.point, n, stop));
  remove_factor(n, prime);
  Integer order = 1;
  for (auto Q = point_multiple(F, P.curve, P.point, n, stop); Q; order *= prime)
    Q = point_multiple(F, P.curve, *Q, prime, stop);
  return order;
}

Finding by_points(const FiniteField& F, const Equation& E, const Integer& trace,
                  std::vector<Integer> hints, const std::stop_token& stop) {
  const Integer& q = F.size();
  for (const PairingPart& part : pairing_parts(q, q + 1 - trace, kLargestHintingDegree))
    hints.push_back(part.divisor);
  const std::array<Integer, 2> orders{q + 1 - trace, q + 1 + trace};
  std::array<Factors, 2> factors;
  // For j = 0 or 1728 the CM field is known. If an ordinary trace belongs to it then p splits
  // there, so the curve is ordinary, and the traces of the twists are the only rivals.
  std::vector<Integer> candidates = twist_traces(F, E, trace);
  const bool field_is_known = candidates.size() > 2;
  if (!field_is_known) candidates = {trace};
  TestPoints points(F, E);
  Integer modulus = 1;
  for (unsigned tested = 0; tested < 2 * kPointsOnEachSide; ++tested) {
    const TestPoint P = points.next();
    const unsigned side = tested % 2;
    candidates = allowed_traces(F, P, std::move(candidates), stop);
    if (std::ranges::count(candidates, trace) == 0) {
      const std::string detail = side == 0 ? "it does not kill a point of the curve"
                                           : "2q + 2 less it does not kill a point of the twist";
      const bool swapped = !allowed_traces(F, P, {-trace}, stop).empty();
      return {Standing::kFalse, detail + (swapped ? "; the claim seems to fit its twist" : "")};
    }
    if (field_is_known) {
      if (candidates.size() == 1)
        return {Standing::kProved, "points rule out the other twists of this j"};
    } else if (tested < 2 * kFactoredPointsOnEachSide || factors[side].rest == 1) {
      if (tested < 2) factors[side] = factor_with_effort(orders[side], 2, hints, stop);
      for (const auto& [prime, exponent] : factors[side].primes)
        modulus = lcm(modulus, primary_order(F, P, orders[side], prime, stop));
    }
    // Of the traces congruent to the claim, this is the least in size after it.
    if (const Integer rival = modulus - abs(trace); rival * rival > 4 * q) {
      const auto is_sound = [&](const auto& power) {
        return modulus % power.first != 0 || is_proved_prime(power.first);
      };
      const std::string detail = "the orders of points leave no other in Hasse's interval";
      if (std::ranges::all_of(factors[0].primes, is_sound) &&
          std::ranges::all_of(factors[1].primes, is_sound)) {
        return {Standing::kProved, detail};
      }
      return {Standing::kProbable, detail + ", given a probable prime factor"};
    }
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
                      const std::vector<Integer>& hints, const std::stop_token& stop) {
  CMCRT_REQUIRE(F.characteristic() > 3 && !E.is_singular());
  if (trace * trace > 4 * F.size()) return {Standing::kFalse, "it lies outside Hasse's interval"};
  const std::optional<int64_t> t = counted_trace(F, E, kMostCountingBits);
  // By Deuring, these two are supersingular where p is inert in their CM fields.
  const bool is_inert =
      (E.b.is_zero() && residue(F.size(), 4) == 3) || (E.a.is_zero() && residue(F.size(), 3) == 2);
  if (!t && is_inert && trace == 0)
    return {Standing::kProved, "every curve with this j has q + 1 points over this field"};
  if (!t) return by_points(F, E, trace, hints, stop);
  if (trace == *t) return {Standing::kProved, "the points were counted"};
  return {Standing::kFalse, "the curve has " + abbreviated(F.size() + 1 - *t) + " points" +
                                (trace == -*t ? "; the claim fits its twist" : "")};
}

}  // namespace cmcrt
