// All that a worker does with a subfield: it finds the traces of its orbits, and by those their
// weights.
#pragma once

#include "common/lanes/power_ring.h"

namespace cmcrt {

template <class F>
class SubfieldWeights {
 public:
  using Vec = typename F::Vec;

  /// From the traces of the G-orbits.
  void add_up(PowerRing<F>& ring, const Plan& plan, const Vec* traces) {
    k_ = ring.digits();
    const size_t count = plan.weight_count();
    traces_.resize(plan.subfield_degree() * k_);
    for (size_t at = 0; at < traces_.size(); at += k_) {
      ring.sum(&traces_[at], traces + at * count, static_cast<ptrdiff_t>(k_), count);
      ring.flush_if_full();
    }
    ring.flush();
  }
  [[nodiscard]] std::span<const Vec> traces() const { return traces_; }

  /// After add_up. Further lanes have the first prime.
  void look_up(PowerRing<F>& ring, std::span<const CrtPrime* const> primes) {
    weights_.resize(traces_.size());
    for (size_t at = 0; at < traces_.size(); at += k_) {
      typename PowerRing<F>::Integers x = ring.integers(&traces_[at]);
      for (size_t lane = 0; lane < x.size(); ++lane)
        x[lane] = primes[lane < primes.size() ? lane : 0]->weight_of(x[lane], k_);
      ring.load(&weights_[at], std::move(x));
    }
  }
  [[nodiscard]] const Vec* weight(size_t orbit) const { return &weights_[orbit * k_]; }

 private:
  size_t k_ = 1;
  std::vector<Vec> traces_, weights_;
};

}  // namespace cmcrt
