#include "analysis/verify/group_claims.h"

#include <map>

#include "analysis/verify/order_proof.h"
#include "common/arith/big_field.h"
#include "common/arith/factoring.h"
#include "common/text/message_text.h"
#include "curves/subgroup.h"

namespace cmcrt {
namespace {

using enum Standing;

constexpr uint64_t kLargestExtensionDegree = 1000;

class GroupExaminer {
 public:
  GroupExaminer(const Description& said, const FiniteField& F, const std::stop_token& stop)
      : said_(said), F_(F), stop_(stop), n_(said.claim.order) {
    const bool by_cofactor =
        said.cofactor && said.cofactor->value > 0 && n_ % said.cofactor->value == 0;
    is_named_ = said.subgroup || by_cofactor;
    if (is_named_) n_ = said.subgroup ? said.subgroup->value : Integer(n_ / said.cofactor->value);
  }

  /// How surely n is prime.
  Standing primality(const Integer& n) {
    const auto [entry, added] = primalities_.try_emplace(n, kFalse);
    if (added && n > 1 && is_probable_prime(n))
      entry->second = is_proved_prime(n) ? kProved : kProbable;
    return entry->second;
  }

  Finding factors(const Factors& claimed, Integer whole) {
    Standing standing = kProved;
    for (const auto& [prime, exponent] : claimed.primes) {
      throw_if_stopped(stop_);
      if (prime < 2 || whole == 0 || exponent == 0 || remove_factor(whole, prime) != exponent)
        return {kFalse,
                abbreviated(prime) + " does not have the exponent " + std::to_string(exponent)};
      standing = std::max(standing, primality(prime));
      if (standing == kFalse) return {kFalse, abbreviated(prime) + " is not prime"};
    }
    if (whole != claimed.rest) return {kFalse, "the primes leave the rest " + abbreviated(whole)};
    if (whole > 1 && is_probable_prime(whole)) return {kFalse, "the rest is not composite"};
    return {standing, whole == 1 ? "they are prime, and multiply to it"
                                 : "with a composite rest, they multiply to it"};
  }

  Finding subgroup() {
    if (n_ < 1 || said_.claim.order % n_ != 0) return {kFalse, "it does not divide the order"};
    const Standing prime = primality(n_);
    const auto& claimed = said_.subgroup_is_prime;
    if (claimed && claimed->value != (prime != kFalse))
      return {kFalse,
              prime == kFalse ? "it is not prime" : "it is said to be composite, but is prime"};
    if (prime == kFalse) return {kProved, "it is composite, and divides the order"};
    return {claimed ? prime : kProved, std::string("it is ") +
                                           (prime == kProved ? "prime" : "a probable prime") +
                                           ", and divides the order"};
  }

  /// The point on the Weierstrass form of M, or why there is none.
  std::optional<AffinePoint> point(const ModelEquation& M, const PointClaim& claimed,
                                   Finding& fault) const {
    const FieldElement x = F_.decode(claimed.x);
    std::optional<FieldElement> y =
        claimed.y ? F_.decode(*claimed.y) : weierstrass_form(F_, M).right_side(x).square_root();
    const auto has_parity = [&] {
      return !claimed.is_odd || (residue(y.value().code(), 2) == 1) == *claimed.is_odd;
    };
    if (y && !claimed.y && !has_parity()) y = -*y;
    fault = {kFalse, "it is not on the curve"};
    if (!y || !lies_on(F_, M, {x, *y})) return std::nullopt;
    fault.detail =
        has_parity() ? "it is the identity" : "its y does not have the parity that is encoded";
    return has_parity() ? weierstrass_point(F_, M, {x, *y}) : std::nullopt;
  }

  Finding generator(const ModelEquation& M, const PointClaim& claimed) {
    Finding fault;
    const std::optional<AffinePoint> G = point(M, claimed, fault);
    if (!G) return fault;
    const Integer& n = n_;
    const Equation E = weierstrass_form(F_, M);
    const auto kills = [&](const Integer& k) { return !point_multiple(F_, E, *G, k, stop_); };
    if (n < 1 || !kills(n))
      return {kFalse, "it is on the curve, but its order does not divide " + abbreviated(n)};
    if (primality(n) != kFalse)
      return {primality(n), "it is on the curve, and has that prime order"};
    if (said_.subgroup_is_prime)
      return {kProved, "it is on the curve, and its order divides that composite"};
    Finding exact = exact_order(n, kills);
    // A file that names no subgroup may mean any.
    if (!is_named_ && exact.standing == kFalse) exact.standing = kUndecided;
    return {exact.standing, "it is on the curve, and its order " + exact.detail};
  }

  Finding embedding_degree(const Integer& k) {
    const Integer &q = F_.size(), &n = n_;
    if (n < 2 || k < 0) return {kFalse, "there is no such degree"};
    const bool composite = primality(n) == kFalse;
    if (composite && !is_named_)
      return {kUndecided, "it needs the subgroup, as the order is composite"};
    if (k > kMostEmbeddingBound) {
      const auto is_one = [&](const Integer& e) { return power_mod(q, e, n) == 1; };
      if (k >= n || !is_one(k)) return {kFalse, "q^k is not 1 modulo the subgroup order"};
      const Finding exact = exact_order(k, is_one);
      return {exact.standing, "the order of q " + exact.detail};
    }
    const uint64_t bound = k == 0 ? said_.embedding_bound : k.get_ui();
    const std::vector<PairingPart> parts = pairing_parts(q, n, bound);
    if (parts.empty()) {
      return k == 0 ? Finding{kProved, "there is none up to " + std::to_string(bound)}
                    : Finding{kFalse, "q^k is not 1 modulo the subgroup order"};
    }
    const PairingPart& first = parts.front();
    const std::string degree = std::to_string(first.degree);
    if (first.divisor == n)
      return first.degree == k ? Finding{kProved, "no lower power of q is 1"}
                               : Finding{kFalse, "it is " + degree};
    if (k != 0 && power_mod(q, k, n) != 1)
      return {kFalse, "q^k is not 1 modulo the subgroup order"};
    return {k == 0 && is_by_design(first) ? kFalse : kUndecided,
            "the subgroup is composite, and it is " + degree + " at the factor " +
                abbreviated(first.divisor)};
  }

  [[nodiscard]] Finding extension_order(const Integer& claimed) const {
    const Integer k = said_.embedding_degree ? said_.embedding_degree->value : 0;
    if (k < 1 || k > kLargestExtensionDegree)
      return {kUndecided, "it needs an embedding degree up to 1,000"};
    const Integer& q = F_.size();
    if (k * bit_length(q) > 2 * bit_length(claimed) + 2) return {kFalse, "it is far below q^k"};
    const Integer t = q + 1 - said_.claim.order;
    Integer before = 2, trace = t;
    for (uint64_t i = 1; i < k; ++i) before = std::exchange(trace, Integer(t * trace - q * before));
    if (integer_power(q, k.get_ui()) + 1 - trace == claimed)
      return {kProved, "it follows from the order"};
    return {kFalse, "the order gives another"};
  }

 private:
  /// Whether n, a multiple of some order that `divides` tests for, is that order.
  template <class Test>
  Finding exact_order(const Integer& n, const Test& divides) {
    const Factors factors = factor_with_effort(n, 2, {}, stop_);
    Standing standing = kProved;
    for (const auto& [prime, exponent] : factors.primes) {
      if (divides(n / prime)) return {kFalse, "is a proper divisor of what is claimed"};
      standing = std::max(standing, primality(prime));
    }
    if (factors.rest == 1) return {standing, "is exactly that"};
    if (divides(n / factors.rest)) return {kFalse, "is a proper divisor of what is claimed"};
    return {kUndecided, "divides what is claimed, of which a factor would not split"};
  }

  const Description& said_;
  const FiniteField& F_;
  const std::stop_token& stop_;
  Integer n_;  ///< The order of the subgroup; that of the curve if none is named.
  bool is_named_;
  std::map<Integer, Standing> primalities_;
};

}  // namespace

void examine_group(const Description& said, const FiniteField& F, const Equation& E,
                   const ModelEquation& M, FindingList& found, const std::stop_token& stop) {
  GroupExaminer examiner(said, F, stop);
  const Integer& N = said.claim.order;
  if (const auto& factors = said.order_factors)
    found.add_given_order(*factors, examiner.factors(factors->value, N));
  if (const auto& factors = said.twist_factors)
    found.add_given_order(*factors, examiner.factors(factors->value, 2 * F.size() + 2 - N));
  if (said.subgroup) found.add_given_order(*said.subgroup, examiner.subgroup());
  if (const auto& h = said.cofactor) {
    const bool fits =
        said.subgroup ? h->value * said.subgroup->value == N : h->value > 0 && N % h->value == 0;
    const Standing standing = !fits           ? kFalse
                              : said.subgroup ? kProved
                                              : examiner.primality(N / h->value);
    found.add_given_order(
        *h,
        {standing, std::string("times ") + (said.subgroup ? "the subgroup order" : "a prime") +
                       (standing == kFalse ? " it is not" : " it is") + " the number of points"});
  }
  const ModelEquation plain{Model::kWeierstrass, E.a, E.b};
  if (said.generator) found.add(*said.generator, examiner.generator(plain, said.generator->value));
  if (const auto& G = said.model_generator) {
    Finding finding = examiner.generator(M, G->value), unused;
    const Equation form = weierstrass_form(F, M);
    if (finding.standing != kFalse && said.generator && form.a == E.a && form.b == E.b) {
      const auto image = examiner.point(M, G->value, unused),
                 other = examiner.point(plain, said.generator->value, unused);
      if (image && other && (image->x != other->x || image->y != other->y))
        finding = {kFalse, "it is not the same point as the generator"};
    }
    found.add(*G, finding);
  }
  if (const auto& k = said.embedding_degree) found.add(*k, examiner.embedding_degree(k->value));
  if (const auto& order = said.extension_order)
    found.add_given_order(*order, examiner.extension_order(order->value));
}

}  // namespace cmcrt
