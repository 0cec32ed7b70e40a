// What the work modulo p^k costs on a back end: lifting, the orbits' products, and the CRT sums.
#pragma once

#include <span>

#include "common/lanes/backend.h"
#include "common/work/plan.h"
#include "common/work/task.h"

namespace cmcrt {

class PowerModel {
 public:
  /// For primes of about this many bits. Requires a plan that is valid but for its weights, and
  /// outlives the model.
  PowerModel(Backend backend, double prime_bits, const Plan& plan);

  /// Seconds for one prime. q_bits is 0 for the CRT over Z.
  [[nodiscard]] PhaseSeconds stage(Stage stage, size_t q_bits) const;

  /// Seconds for one prime to take a step along an ell-isogeny, with this many digits.
  [[nodiscard]] double step(uint32_t ell, double digits) const;
  /// The same for each step of the loop, over all the rounds of Newton's method.
  [[nodiscard]] double loop_step(uint32_t ell) const;
  /// The same for a whole pass: the loop, and every class.
  [[nodiscard]] double pass() const;

  /// What one thread holds in the larger stage.
  [[nodiscard]] uint64_t thread_bytes() const;

 private:
  // These count halves of a product of digits, as the frozen cost model does.
  [[nodiscard]] double dot(double terms) const;
  [[nodiscard]] double from_roots(uint64_t n) const;
  [[nodiscard]] double decomposition(std::span<const uint32_t> levels) const;

  const Plan& plan_;
  double bits_, k_;
  const BackendTraits& traits_;  ///< Of the kernels that take these primes.
  double half_ = 0;              ///< Seconds.
  double lazy_half_ = 0;         ///< The same, modulo transform primes.
  double digit_ = 0;             ///< Halves to take a digit off a column.
};

}  // namespace cmcrt
