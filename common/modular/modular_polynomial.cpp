#include "common/modular/modular_polynomial.h"

#include <map>
#include <mutex>

#include "common/modular/relation_kernel.h"

#include "common/arith/flint.h"

namespace cmcrt {
namespace {

/// The integers that have the residues so far, if they are all 2^32 times smaller than the product
/// of the primes. A symmetric table has only its lower half computed.
std::optional<Bivariate> reconstruct(const std::vector<BivariateResidues>& residues,
                                     const std::vector<uint64_t>& primes, bool is_symmetric,
                                     const std::stop_token& stop) {
  Integer M = 1;
  for (const uint64_t p : primes) M *= p;
  PrimeTree tree(primes);
  Fmpz found;
  std::vector<uint64_t> own(primes.size());
  Bivariate result(residues[0].size());
  // The largest coefficients come early, so a try with too few primes costs little.
  for (size_t i = 0; i < result.size(); ++i) {
    throw_if_stopped(stop);
    result[i].resize(residues[0][i].size());
    for (size_t k = 0; k < (is_symmetric ? i + 1 : result[i].size()); ++k) {
      for (size_t n = 0; n < own.size(); ++n) own[n] = residues[n][i][k];
      fmpz_multi_CRT_ui(found, own.data(), tree.comb, tree.scratch, /*sign=*/1);
      fmpz_get_mpz(result[i][k].get_mpz_t(), found);
      if (bit_length(result[i][k]) + 33 > bit_length(M)) return std::nullopt;
      if (is_symmetric) result[k][i] = result[i][k];
    }
  }
  return result;
}

/// (X^24 - 16)^3 - Y X^24.
Bivariate weber_j_relation() {
  Bivariate Psi(73, std::vector<Integer>(2));
  Psi[72][0] = 1;
  Psi[48][0] = -48;
  Psi[24] = {768, -1};
  Psi[0][0] = -4096;
  return Psi;
}

/// The stages of a job, and its coordinator and workers in one process, ask for the same ones.
std::shared_ptr<const Bivariate> remembered(Invariant invariant, uint32_t ell, Backend backend,
                                            const std::stop_token& stop) {
  constexpr size_t kMostEntries = 256;
  static std::mutex mutex;
  // Never destroyed, as a host may exit while a call runs on another thread.
  static auto& cache =
      *new std::map<std::pair<Invariant, uint32_t>, std::shared_ptr<const Bivariate>>;
  {
    const std::lock_guard lock(mutex);
    if (const auto found = cache.find({invariant, ell}); found != cache.end()) return found->second;
  }
  auto result = std::make_shared<const Bivariate>(compute_relation(invariant, ell, backend, stop));
  const std::lock_guard lock(mutex);
  if (cache.size() >= kMostEntries) cache.clear();
  return cache[{invariant, ell}] = result;
}

}  // namespace

// The q-series have far larger coefficients than the result, so they are never formed over Z.
Bivariate compute_relation(Invariant invariant, uint32_t ell, Backend backend,
                           const std::stop_token& stop) {
  if (invariant.is_weber() && ell == 0) return weber_j_relation();
  const auto kernel = kernel_for<RelationKernel>(backend);
  std::vector<BivariateResidues> residues;
  std::vector<uint64_t> used;
  while (true) {
    const std::vector<TransformPrime> primes =
        transform_primes(kernel.bits, used.size() + kernel.lanes);
    std::vector<BivariateResidues> more = kernel.run(primes.data(), invariant, ell, stop);
    for (unsigned lane = 0; lane < kernel.lanes; ++lane) {
      used.push_back(primes[lane].p);
      residues.push_back(std::move(more[lane]));
    }
    if (auto result = reconstruct(residues, used, ell != 0, stop)) return *std::move(result);
  }
}

std::shared_ptr<const Bivariate> modular_polynomial(Invariant invariant, uint32_t ell,
                                                    const std::stop_token& stop, Backend backend) {
  CMCRT_REQUIRE(is_prime(ell) && has_modular_polynomial(invariant, ell));
  return remembered(invariant, ell, backend, stop);
}

std::shared_ptr<const Bivariate> j_relation(Invariant invariant, Backend backend) {
  return remembered(invariant, 0, backend, {});
}

}  // namespace cmcrt
