// The worker's hot loops, behind an interface that is the same for every instruction set.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <stop_token>
#include <vector>

#include "common/arith/word_roots.h"
#include "common/lanes/backend.h"
#include "common/work/strategy.h"
#include "common/work/task.h"
#include "worker/prepared_plan.h"

namespace cmcrt {

/// The longest unreduced sums of a kernel: modulo p, and of digits.
struct Terms {
  unsigned modular;
  unsigned column = 0;
};

/// Those of the search for a curve.
inline constexpr Terms kSearchTerms{16};

struct FoundCurve {
  std::optional<uint64_t> j;  ///< Never 0 or 1728.
  uint64_t draws = 0;
};

enum class BatchEnd : uint8_t {
  kDone,
  kWrongStart,    ///< It does not belong to the order.
  kTooFewDigits,  ///< A lift needs more spare ones.
};

/// One lane type, with buffers that it keeps between calls. Not for sharing between threads. All
/// primes must fit, with the number of terms named; at most lanes() go into a call.
class Kernels {
 public:
  virtual ~Kernels() = default;

  [[nodiscard]] virtual unsigned lanes() const = 0;
  [[nodiscard]] virtual bool fits(uint64_t p, const Terms& terms) const = 0;

  /// Draws curves until one has the strategy's trace, or about `limit` are drawn. kSearchTerms.
  virtual FoundCurve find_curve(uint64_t p, const Strategy& strategy, uint64_t seed, uint64_t limit,
                                const std::stop_token& stop) = 0;

  /// The distinct roots of Psi(X, j[i]) modulo p[i], increasing. Psi.size() terms.
  virtual std::vector<std::vector<uint64_t>> roots_above(const Bivariate& Psi,
                                                         std::span<const uint64_t> p,
                                                         std::span<const uint64_t> j) = 0;

  /// Enumerates from each start, and fills in the values. If it does not succeed for all, it fills
  /// in none and clears the starts that failed. The terms are those of the prepared plan.
  /// `primes` has the prime of each entry.
  virtual BatchEnd reduce_orbits(const PreparedPlan& prepared, std::span<Residues* const> batch,
                                 std::span<const CrtPrime* const> primes, unsigned spare,
                                 PhaseSeconds& times, const std::stop_token& stop) = 0;
};

/// The kernels that a back end uses, fastest first. The last fits every CRT prime.
std::vector<std::unique_ptr<Kernels>> make_kernels(Backend backend);

struct KernelVariants {
  std::unique_ptr<Kernels> narrow, wide;

  template <Backend kBackend>
  static KernelVariants compiled_for();
};

}  // namespace cmcrt
