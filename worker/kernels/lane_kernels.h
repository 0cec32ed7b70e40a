// The Kernels interface over one lane type.
#pragma once

#include "worker/kernels/curve_search.h"
#include "worker/kernels/enumeration.h"
#include "worker/kernels/orbit_reduction.h"

namespace cmcrt {

template <class F>
class LaneKernels final : public Kernels {
 public:
  using Vec = typename F::Vec;

  [[nodiscard]] unsigned lanes() const override { return F::kLanes; }
  [[nodiscard]] bool fits(uint64_t p, const Terms& terms) const override {
    return F::fits(p, terms.modular) && terms.column <= F::column_terms(p);
  }

  FoundCurve find_curve(uint64_t p, const Strategy& strategy, uint64_t seed, uint64_t limit,
                        const std::stop_token& stop) override {
    return CurveSearch<F>(p, strategy, seed).run(limit, stop);
  }

  std::vector<std::vector<uint64_t>> roots_above(const Bivariate& Psi, std::span<const uint64_t> p,
                                                 std::span<const uint64_t> j) override {
    const F field(padded(p.size(), [&](size_t i) { return p[i]; }), Psi.size());
    const Vec y = field.load(padded(j.size(), [&](size_t i) { return j[i]; }));
    IntegerReducer<F> reduced(field);
    std::vector<Vec> f(Psi.size());
    for (size_t i = 0; i < f.size(); ++i) {
      for (size_t k = Psi[i].size(); k-- > 0;) {
        f[i] = field.add(field.mul(f[i], y), reduced(Psi[i][k]));
      }
    }
    return lane_roots(field, f, p.size(), frobenius_);
  }

  BatchEnd reduce_orbits(const PreparedPlan& prepared, std::span<Residues* const> batch,
                         std::span<const CrtPrime* const> primes, unsigned spare,
                         PhaseSeconds& times, const std::stop_token& stop) override {
    const size_t count = batch.size();
    const F field(padded(count, [&](size_t i) { return batch[i]->p; }), prepared.terms);
    const Vec start = field.load(padded(count, [&](size_t i) { return batch[i]->start; }));
    unsigned failed = Enumeration<F>(field, prepared, values_, stop).run(start, count, times);
    const auto clears_starts = [&] {
      for (size_t i = 0; i < count; ++i) {
        if ((failed >> i & 1) != 0) batch[i]->start = kNoStart;
      }
      return failed % (1U << count) != 0;
    };
    // Going on with the other lanes would cost as much as with all.
    if (clears_starts()) return BatchEnd::kWrongStart;

    Stopwatch watch(times);
    const size_t k = prepared.plan->lift.power;
    PowerRing<F> ring(field, k);
    OrbitValues<F> orbits(ring, prepared, values_.data(), lifted_, spare, failed, stop);
    watch.charge(k > 1 ? Phase::kLift : Phase::kProducts);
    if (clears_starts()) return BatchEnd::kTooFewDigits;
    const std::span<const Vec> decomposition =
        reduction_.run(ring, *prepared.plan, primes, orbits, watch, stop);
    if (clears_starts()) return BatchEnd::kWrongStart;
    std::array<uint64_t*, F::kLanes> values{};
    for (size_t i = 0; i < count; ++i) {
      batch[i]->values.resize(decomposition.size());
      values[i] = batch[i]->values.data();
    }
    ring.store(decomposition.data(), decomposition.size() / k,
               [&](size_t at, const typename F::Integers& digit) {
                 for (size_t i = 0; i < count; ++i) values[i][at] = digit[i];
               });
    watch.charge(Phase::kProducts);
    return BatchEnd::kDone;
  }

 private:
  /// Lanes past `count` repeat the first.
  template <class Function>
  static typename F::Integers padded(size_t count, Function entry) {
    typename F::Integers integers;
    for (size_t i = 0; i < F::kLanes; ++i) integers[i] = entry(i < count ? i : 0);
    return integers;
  }

  Frobenius<F> frobenius_;
  std::vector<Vec> values_, lifted_;
  OrbitReduction<F> reduction_;
};

}  // namespace cmcrt
