// Finds all the values of the invariant from one, following a layout, with one prime in each lane.
#pragma once

#include "worker/kernels/grid.h"
#include "worker/kernels/isogeny_walk.h"

namespace cmcrt {

template <class F>
class Enumeration {
 public:
  using Vec = typename F::Vec;

  Enumeration(const F& field, const PreparedPlan& prepared, std::vector<Vec>& values,
              const std::stop_token& stop)
      : field_(field), prepared_(prepared), values_(values), stop_(stop) {}

  /// Fills the slots, for the first `count` lanes. Returns the other lanes, and those whose start
  /// does not belong to the order.
  unsigned run(const Vec& start, size_t count, PhaseSeconds& times) {
    Stopwatch watch(times);
    const Layout& layout = prepared_.layout;
    make_room(values_, layout.spare_slot() + 1);
    values_[0] = start;
    unsigned failed = F::kAllLanes >> count << count;
    std::vector<LaneModularPolynomial<F>> Phi;
    Phi.reserve(prepared_.Phi.size());
    for (const auto& polynomial : prepared_.Phi) Phi.emplace_back(field_, *polynomial);
    IsogenyWalker<F> walker(field_, failed, stop_);
    Grid<F> grid(field_, Phi, layout, values_.data(), failed);
    for (const Leg& leg : layout.legs) {
      walker.run(leg.walk, Phi[leg.walk.generator], values_.data(), layout.spare_slot());
      if (failed == F::kAllLanes) break;
      if (leg.runs.empty()) continue;
      watch.charge(Phase::kAxes);
      for (const Run& run : leg.runs) {
        throw_if_stopped(stop_);
        grid.fill(run);
      }
      watch.charge(Phase::kGrid);
    }
    watch.charge(Phase::kAxes);
    if (failed == F::kAllLanes) return failed;
    const std::span<Vec> all(values_.data(), layout.spare_slot());
    failed |= repeats(all);
    if (prepared_.plan->invariant.is_weber()) failed |= fix_sign(all);
    watch.charge(Phase::kGrid);
    return failed;
  }

 private:
  /// A curve with a larger endomorphism ring has a smaller orbit, which is then covered many times.
  unsigned repeats(std::span<const Vec> all) const {
    const F field = field_;
    const Vec first = all.front();
    unsigned lanes = 0;
    for (const Vec& value : all.subspan(1)) lanes |= field.equal(value, first);
    return lanes;
  }

  /// Negates the lanes whose sum is minus the trace, and returns those where it is neither.
  unsigned fix_sign(std::span<Vec> all) const {
    const F field = field_;
    Vec sum{};
    for (const Vec& value : all) sum = field.add(sum, value);
    const Vec trace = IntegerReducer<F>(field)(prepared_.plan->weber_trace);
    const unsigned negated = field.zeros(field.add(sum, trace));
    for (Vec& value : all) value = F::select(negated, field.neg(value), value);
    return F::kAllLanes & ~(negated | field.equal(sum, trace));
  }

  const F& field_;
  const PreparedPlan& prepared_;
  std::vector<Vec>& values_;
  const std::stop_token& stop_;
};

}  // namespace cmcrt
