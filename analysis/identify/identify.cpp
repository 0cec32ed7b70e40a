#include "analysis/identify/identify.h"

#include <stdexcept>

#include "analysis/identify/by_frobenius.h"
#include "analysis/identify/by_resultant.h"
#include "common/text/message_text.h"

#include "common/arith/flint_rational.h"

namespace cmcrt {
namespace {

// Algorithm 2 is right on a reducible polynomial too, and factoring only gives a plainer reason.
// Up to these sizes that takes milliseconds.
constexpr size_t kMostFactoredDegree = 128;
constexpr slong kMostFactoredBits = 1 << 14;

std::optional<Identification> refutation_by_factor(const FmpzPoly& H) {
  const slong degree = H.least_factor_degree();
  if (degree == H->length - 1) return std::nullopt;
  return Identification{{}, "it is reducible, with a factor of degree " + std::to_string(degree)};
}

Identification by_algorithm_1(const std::vector<Integer>& H, const std::stop_token& stop) {
  if (const auto refutation = refutation_by_factor(FmpzPoly(H))) return *refutation;
  const ResultantTest test = test_resultant(H, stop);
  if (!test.is_class_polynomial) return {{}, test.reason};
  const std::optional<int64_t> D = propose_discriminant(H, stop).D;  // Remark 34.
  if (!D) throw std::logic_error("the two algorithms disagree on a class polynomial");
  return {D, test.reason};
}

Identification by_algorithm_2(const std::vector<Integer>& H, const ClassPolynomialSource& source,
                              const std::stop_token& stop) {
  const Proposal proposal = propose_discriminant(H, stop);
  if (proposal.D && source(*proposal.D) == H) return {proposal.D, "H_D was computed, and is equal"};
  const auto is_small = [&] {
    return H.size() <= kMostFactoredDegree + 1 &&
           std::abs(fmpz_poly_max_bits(FmpzPoly(H))) <= kMostFactoredBits;
  };
  if (proposal.looks_reducible || is_small()) {
    if (const auto refutation = refutation_by_factor(FmpzPoly(H))) return *refutation;
  }
  if (!proposal.D) return {{}, proposal.reason};
  return {{}, "it differs from H_D for the one possible D, " + std::to_string(*proposal.D)};
}

}  // namespace

Identification identify(RationalPolynomial f, unsigned algorithm,
                        const ClassPolynomialSource& source, const std::stop_token& stop) {
  if (f.size() < 2) return {{}, "it is constant"};
  std::vector<Integer> H(f.size());
  for (size_t i = f.size(); i-- > 0;) {
    if (f[i].get_den() != 1) {
      return {{}, "its coefficient of degree " + std::to_string(i) + " is not an integer"};
    }
    H[i].swap(f[i].get_num());
  }
  if (H.back() != 1) {
    return {{}, "it is not monic: its leading coefficient is " + abbreviated(H.back())};
  }
  if (H.size() > 2 && H.front() == 0) return {{}, "it is reducible, with a factor of degree 1"};
  return algorithm == 1 ? by_algorithm_1(H, stop) : by_algorithm_2(H, source, stop);
}

}  // namespace cmcrt
