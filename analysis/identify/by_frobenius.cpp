// Any order of the primes gives the right answer (Remark 32), and only one in 2h splits H_D. So the
// first prime is chosen to split the H_D that the size of H's trace points to, which settles every
// large class polynomial at once. The paper's primes follow.
#include "analysis/identify/by_frobenius.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>

#include "common/arith/word.h"
#include "common/arith/word_roots.h"
#include "common/classgroup/class_group.h"
#include "common/error.h"
#include "curves/endomorphism_ring.h"
#include "curves/point_count.h"

#include "common/arith/flint_rational.h"

namespace cmcrt {
namespace {

constexpr size_t kMostBatchWords = 1 << 24;  // Of the residues that are held at once.
constexpr slong kMostChanceRoots = 8;        // A random polynomial has more with a chance of 10^-6.

/// Of an integer that may be too large for a double. Requires x > 0.
double natural_log(const Integer& x) {
  CMCRT_REQUIRE(x > 0);
  long exponent = 0;
  const double mantissa = mpz_get_d_2exp(&exponent, x.get_mpz_t());
  return std::log(mantissa) + static_cast<double>(exponent) * std::numbers::ln2;
}

/// The principal root of H_D is 744 +- exp(pi sqrt |D|) + ..., and dwarfs the others.
std::optional<uint64_t> suggested_prime(const std::vector<Integer>& H) {
  const size_t h = H.size() - 1;
  const double nats = natural_log(abs(H[h - 1] + 744 * h) + 1);
  const double estimate = std::pow(nats / std::numbers::pi, 2);
  if (estimate < 16 || estimate > 1e15) return std::nullopt;
  const int64_t D = -std::llround(estimate);
  if ((D & 3) > 1) return std::nullopt;
  const int64_t v = (D & 7) == 1 ? 2 : 1;
  for (int64_t t = 2 - (v * D & 1);; t += 2) {
    const int64_t p = (t * t - v * v * D) / 4;
    if (is_prime(p)) return p;
  }
}

/// H modulo each prime, by one remainder tree for each coefficient (Remark 31).
std::vector<std::vector<uint64_t>> reductions(const FmpzPoly& H,
                                              const std::vector<mp_limb_t>& primes) {
  PrimeTree tree(primes);
  std::vector<std::vector<uint64_t>> result(primes.size(), std::vector<uint64_t>(H->length));
  std::vector<mp_limb_t> residues(primes.size());
  for (slong i = 0; i < H->length; ++i) {
    fmpz_multi_mod_ui(residues.data(), H->coeffs + i, tree.comb, tree.scratch);
    for (size_t k = 0; k < primes.size(); ++k) result[k][i] = residues[k];
  }
  return result;
}

/// The conductors f | v with h(f^2 D_K) = h, by the class number formula (Remark 33).
std::vector<uint64_t> conductors_of_class_number(const QuadraticOrder& order, uint64_t h,
                                                 const std::stop_token& stop) {
  const uint64_t h_K = ClassGroup(order.D_K, stop).order();
  std::vector<uint64_t> conductors{1};
  for (const auto& [ell, exponent] : factor(order.v.get_ui())) {
    for (size_t i = 0; i < conductors.size(); ++i) {
      if (valuation(conductors[i], ell) < exponent) conductors.push_back(conductors[i] * ell);
    }
  }
  std::erase_if(conductors, [&](uint64_t f) {
    return h_K * class_number_ratio({order.D_K, f}) != h;
  });
  return conductors;
}

/// Steps 2 to 9 for one prime; nullopt to go on to the next.
std::optional<Proposal> examine(const std::vector<Integer>& H,
                                const std::vector<uint64_t>& residues, uint64_t p, bool& squarefree,
                                const std::stop_token& stop) {
  throw_if_stopped(stop);
  const auto h = static_cast<slong>(H.size()) - 1;
  const std::vector<uint64_t> all_roots = roots(residues, p);
  const slong d = std::ssize(all_roots);
  if (d == 0) return std::nullopt;
  if (d < h && nmod_poly_is_squarefree(NmodPoly(p, residues)) == 0) {
    // A repeated factor over Z would bring every prime here.
    if (!squarefree) squarefree = fmpz_poly_is_squarefree(FmpzPoly(H)) != 0;
    if (squarefree) return std::nullopt;
    return Proposal{{}, "it is reducible, with a repeated factor"};
  }
  const auto refuted = [&](const std::string& reason) {
    return Proposal{{}, "modulo " + std::to_string(p) + " " + reason, d > kMostChanceRoots};
  };
  if (d < h && !(std::has_single_bit<uint64_t>(d) && h % d == 0 && (h - d) % 2 == 0)) {
    return refuted("its number of roots is " + std::to_string(d) + ", as for no H_D of its degree");
  }
  const uint64_t j = all_roots.front();
  const int64_t t = trace_of_j(j, p);
  if (t == 0) return std::nullopt;
  const std::string root = "it has the ordinary root " + std::to_string(j) + ", but ";
  if (d < h) return refuted(root + "does not split completely");

  const QuadraticOrder order = split_discriminant(t * t - 4 * static_cast<int64_t>(p));
  std::vector<uint64_t> conductors = conductors_of_class_number(order, h, stop);
  if (conductors.size() > 1) {
    const Integer u =
        endomorphism_conductor(j, FiniteField(p, {}), order, conductors.front(), stop).value;
    std::erase_if(conductors, [&](uint64_t f) { return u != f; });
  }
  if (conductors.empty()) {
    return refuted(root + "its endomorphism ring does not have class number " + std::to_string(h));
  }
  return Proposal{order.D_K * static_cast<int64_t>(conductors.front() * conductors.front())};
}

}  // namespace

Proposal propose_discriminant(const std::vector<Integer>& H, const std::stop_token& stop) {
  CMCRT_REQUIRE(H.size() >= 2 && H.size() <= 20'001 && H.back() == 1);
  bool squarefree = false;
  const auto examine_alone = [&](uint64_t p) {
    return examine(H, residues_of(H, p), p, squarefree, stop);
  };
  if (const std::optional<uint64_t> p = suggested_prime(H)) {
    if (const auto proposal = examine_alone(*p)) return *proposal;
  }
  // No prime below |D| / 4 splits H_D, and under GRH this is above it (Remark 32).
  const auto h = static_cast<double>(H.size() - 1);
  auto p = static_cast<uint64_t>(37 * h * h * std::pow(std::log(std::log(h + 1)) + 4, 4));
  const auto next_prime = [&p] {
    do ++p;
    while (!is_prime(p));
    return p;
  };
  // Most polynomials are settled by a few primes. After those, batches grow to the height of H.
  constexpr size_t kSinglePrimes = 16;
  for (size_t i = 0; i < kSinglePrimes; ++i) {
    if (const auto proposal = examine_alone(next_prime())) return *proposal;
  }
  const FmpzPoly whole(H);
  const size_t largest_batch =
      std::clamp<size_t>(std::abs(fmpz_poly_max_bits(whole)) / std::bit_width(p), kSinglePrimes,
                         kMostBatchWords / H.size());
  for (size_t count = kSinglePrimes;; count = std::min(2 * count, largest_batch)) {
    std::vector<mp_limb_t> primes(count);
    std::ranges::generate(primes, next_prime);
    const std::vector<std::vector<uint64_t>> batch = reductions(whole, primes);
    for (size_t i = 0; i < count; ++i) {
      if (const auto proposal = examine(H, batch[i], primes[i], squarefree, stop)) return *proposal;
    }
  }
}

}  // namespace cmcrt
