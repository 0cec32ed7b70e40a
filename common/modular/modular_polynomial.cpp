#include "common/modular/modular_polynomial.h"

#include <map>
#include <mutex>

#include "common/modular/relation_kernel.h"

namespace cmcrt {
namespace {

RelationKernel relation_kernel([[maybe_unused]] Backend backend) {
#ifdef __x86_64__
  if (backend == Backend::kAvx512) return avx512_relation_kernel();
  if (backend == Backend::kAvx2) return avx2_relation_kernel();
#endif
  return portable_relation_kernel();
}

/// Extends integers that are known modulo M to modulo M p, and says whether all are still 2^32
/// times smaller than that.
bool extend(Bivariate& integers, const Integer& M, const BivariateResidues& residues, uint64_t p) {
  integers.resize(residues.size(), std::vector<Integer>(residues.front().size()));
  const uint64_t inverse = inverse_mod(residue(M, p), p);
  uint64_t largest = 0;
  for (size_t i = 0; i < residues.size(); ++i) {
    for (size_t k = 0; k < residues[i].size(); ++k) {
      Integer& x = integers[i][k];
      const uint64_t digit = multiply_mod(residues[i][k] + p - residue(x, p), inverse, p);
      if (digit == 0) continue;
      const uint64_t size = std::min(digit, p - digit);
      (size == digit ? mpz_addmul_ui : mpz_submul_ui)(x.get_mpz_t(), M.get_mpz_t(), size);
      largest = std::max(largest, size);
    }
  }
  return largest < p >> 32;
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
  const RelationKernel kernel = relation_kernel(backend);
  Bivariate result;
  Integer M = 1;
  for (size_t count = kernel.lanes;; count += kernel.lanes) {
    const std::vector<TransformPrime> primes = transform_primes(kernel.bits, count);
    const auto residues = kernel.run(primes.data(), invariant, ell, stop);
    for (unsigned lane = 0; lane < kernel.lanes; M *= primes[lane++].p) {
      if (extend(result, M, residues[lane], primes[lane].p)) return result;
    }
  }
}

std::shared_ptr<const Bivariate> modular_polynomial(Invariant invariant, uint32_t ell,
                                                    const std::stop_token& stop, Backend backend) {
  CMCRT_REQUIRE(is_prime(ell) && invariant.level % ell != 0);
  return remembered(invariant, ell, backend, stop);
}

std::shared_ptr<const Bivariate> j_relation(Invariant invariant, Backend backend) {
  return remembered(invariant, 0, backend, {});
}

}  // namespace cmcrt
