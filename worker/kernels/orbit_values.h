// The values of the invariant modulo p^k, a G-orbit at a time, and the traces of those orbits.
#pragma once

#include "worker/kernels/canonical_lift.h"

namespace cmcrt {

template <class F>
class OrbitValues {
 public:
  using Vec = typename F::Vec;

  /// `values` are the slots of the layout, and `store` is room to keep between calls. The other
  /// arguments are those of CanonicalLift.
  OrbitValues(PowerRing<F>& ring, const PreparedPlan& prepared, const Vec* values,
              std::vector<Vec>& store, unsigned spare, unsigned& failed,
              const std::stop_token& stop)
      : ring_(ring),
        plan_(*prepared.plan),
        layout_(prepared.layout),
        values_(values),
        store_(store),
        n_(plan_.subgroup_order()),
        traces_(plan_.orbit_count() * ring.digits()) {
    if (ring.digits() == 1) {
      add_up_modulo_p();
    } else {
      lift(lift_.emplace(ring.field(), prepared, values, spare, failed, stop));
    }
    ring.neg(traces_.data(), traces_.data(), plan_.orbit_count());
  }

  /// Minus the sum of each orbit, if there are several.
  [[nodiscard]] const Vec* traces() const { return traces_.data(); }

  /// In stage 2, calls use(i, values) once for each orbit i, with its sub-orbits in runs. Charges
  /// the time of `use` to the products.
  template <class Function>
  void for_each_orbit(Stopwatch& watch, Function use) {
    if (!lift_) {
      make_room(store_, n_);
      for (size_t i = 0; i < traces_.size(); ++i) {
        for (size_t e = 0; e < n_; ++e)
          store_[e] = ring_.lowest_digit(values_[layout_.order[i * n_ + e]]);
        use(i, store_.data());
      }
      return;
    }
    // A translate of an orbit has its sub-orbits in runs too, and a decomposition does not depend
    // on their order.
    std::vector<uint32_t> classes(plan_.lift.streams ? n_ : 0);
    for (size_t i = 0; i < homes_.size(); ++i) {
      if (homes_[i] == kAway) continue;
      Vec* const digits = &store_[homes_[i] * n_ * ring_.digits()];
      use(i, digits);
      std::iota(classes.begin(), classes.end(), i * n_);
      for (size_t next = after(i); next != i; next = after(next)) {
        watch.charge(Phase::kProducts);
        lift_->advance(classes, digits);
        watch.charge(Phase::kLift);
        use(next, digits);
      }
    }
  }

 private:
  static constexpr size_t kAway = SIZE_MAX;

  /// The orbit that is lifted from this one, if the plan streams them.
  [[nodiscard]] size_t after(size_t orbit) const {
    return plan_.lift.streams ? layout_.route.next[orbit * n_] / n_ : orbit;
  }

  void add_up_modulo_p() {
    const F field = ring_.field();
    for (size_t i = 0; i < traces_.size() && traces_.size() > 1; ++i) {
      Vec sum{};
      for (size_t e = i * n_; e < (i + 1) * n_; ++e)
        sum = field.add(sum, values_[layout_.order[e]]);
      traces_[i] = ring_.lowest_digit(sum);
    }
  }

  void lift(CanonicalLift<F>& lifter) {
    const size_t k = ring_.digits(), m = plan_.orbit_count();
    homes_.assign(m, kAway);
    size_t kept = 0;
    std::vector<bool> reached(m, plan_.stage != Stage::kOrbitPolynomial);
    for (size_t i = 0; i < m; ++i) {
      if (!reached[i]) homes_[i] = kept++;
      for (size_t next = i; !reached[next]; next = after(next)) reached[next] = true;
    }
    make_room(store_, kept * n_ * k);
    const F& field = ring_.field();
    const auto n = static_cast<uint32_t>(n_);
    const auto place = [&](uint32_t number) {
      const size_t home = homes_[number / n];
      return home == kAway ? nullptr : &store_[(home * n + number % n) * k];
    };
    std::vector<typename F::Column> sums(m * k, field.column());
    std::vector<unsigned> terms(m, 2);
    lifter.run([&](uint32_t number, uint32_t later, const Vec* digits) {
      if (const Vec* const soon = place(later)) {
        for (size_t d = 0; d < k; ++d) __builtin_prefetch(soon + d, 1);
      }
      if (Vec* const home = place(number)) ring_.copy(home, digits);
      if (m == 1) return;
      const size_t orbit = number / n;
      for (size_t d = 0; d < k; ++d) field.add_to(sums[orbit * k + d], digits[d]);
      if (++terms[orbit] < ring_.column_terms()) return;
      ring_.shorten(&sums[orbit * k]);
      terms[orbit] = 2;
    });
    for (size_t i = 0; i < m; ++i) {
      std::copy_n(&sums[i * k], k, ring_.queue(&traces_[i * k]));
      ring_.flush_if_full();
    }
    ring_.flush();
  }

  PowerRing<F>& ring_;
  const Plan& plan_;
  const Layout& layout_;
  const Vec* values_;
  std::vector<Vec>& store_;
  size_t n_;
  std::vector<Vec> traces_;
  std::optional<CanonicalLift<F>> lift_;
  std::vector<size_t> homes_;  ///< The place of each orbit in the store.
};

}  // namespace cmcrt
