// The values of the invariant modulo p^k from those modulo p, with one prime in each lane.
//
// Going round a closed path of isogenies maps a lift of its first value to another. The root of the
// class polynomial is the fixed point of that map (Broker's canonical lift), and Newton's method
// finds it. All other values then follow from it, by one isogeny each.
#pragma once

#include "worker/kernels/isogeny_lift.h"

namespace cmcrt {

template <class F>
class CanonicalLift {
 public:
  using Vec = typename F::Vec;
  /// Takes the number of a class, that of one which comes soon, and the k digits of its value.
  using Sink = std::function<void(uint32_t, uint32_t, const Vec*)>;

  /// `values` are the slots of the layout. The map's slope must not be 1 modulo p^(spare + 1).
  /// Lanes that cannot go on are added to `failed`, and hold nonsense from then on.
  CanonicalLift(const F& field, const PreparedPlan& prepared, const Vec* values, unsigned spare,
                unsigned& failed, const std::stop_token& stop)
      : lift_(prepared.plan->lift),
        layout_(prepared.layout),
        values_(values),
        k_(lift_.power),
        ring_(field, k_ + spare),
        failed_(failed),
        stop_(stop),
        x_(2 * ring_.digits()),
        edges_(kBatch),
        seeds_(prepared.lifting_Phi.size()) {
    for (const auto& Phi : prepared.lifting_Phi) isogenies_.emplace_back(ring_, *Phi);
  }

  /// Gives every class to the sink once.
  void run(const Sink& sink) {
    const Route& route = layout_.route;
    const size_t loop = route.loops.size() / route.parts, size = route.box.size() / route.parts;
    for (size_t part = 0; part < route.parts; ++part) {
      close(&route.loops[part * loop]);
      const std::vector<Vec> seed = x_;
      spread(isogenies_.size() - 1, &route.box[part * size], size, seed.data(), sink);
    }
  }

  /// Replaces the values of these classes, and the classes, by those one first generator further.
  void advance(std::span<uint32_t> classes, Vec* digits) {
    IsogenyLift<F>& isogeny = isogenies_.front();
    const auto other = [&](size_t i) { return std::min(i + 1, classes.size() - 1); };
    for (size_t first = 0; first < classes.size(); first += 2 * kBatch) {
      const size_t count = std::min(kBatch, (classes.size() - first + 1) / 2);
      for (size_t e = 0, i = first; e < count; ++e, i += 2) {
        edges_[e].from = at(classes[i], classes[other(i)]);
        edges_[e].to = at(layout_.route.next[classes[i]], layout_.route.next[classes[other(i)]]);
      }
      prepare(isogeny, count);
      for (size_t e = 0, i = first; e < count; ++e, i += 2) {
        isogeny.start(digits + i * k_, digits + other(i) * k_, k_);
        isogeny.step(edges_[e]);
        isogeny.read(0, digits + i * k_);
        isogeny.read(1, digits + other(i) * k_);
      }
    }
    for (uint32_t& number : classes) number = layout_.route.next[number];
  }

 private:
  using Ring = PowerRing<F>;
  using Both = typename Ring::Both;
  /// How many edges share an inversion.
  static constexpr size_t kBatch = 128;

  CMCRT_INLINE Both at(uint32_t first, uint32_t second) const {
    return Both{{values_[layout_.order[first]], values_[layout_.order[second]]}};
  }

  void prepare(IsogenyLift<F>& isogeny, size_t count) {
    throw_if_stopped(stop_);
    failed_ |= isogeny.prepare(std::span(edges_).first(count));
  }

  /// Takes `steps` steps on the paths whose classes after i steps are classes(i), and calls
  /// arrived(i) after each.
  template <class Classes, class Arrived>
  void follow(IsogenyLift<F>& isogeny, size_t steps, Classes classes, Arrived arrived) {
    for (size_t done = 0; done < steps; done += kBatch) {
      const size_t count = std::min(kBatch, steps - done);
      for (size_t e = 0; e <= count; ++e) {
        const auto [first, second] = classes(done + e);
        if (e < count) edges_[e].from = at(first, second);
        if (e > 0) edges_[e - 1].to = at(first, second);
      }
      prepare(isogeny, count);
      for (size_t e = 0; e < count; ++e) {
        isogeny.step(edges_[e]);
        arrived(done + e + 1);
      }
    }
  }

  /// Applies the map to both elements of x_, to that many digits.
  void go_round(const uint32_t* loop, size_t digits) {
    Vec* const second = x_.data() + ring_.digits();
    for (size_t g = 0; g < isogenies_.size(); loop += lift_.loop[g++]) {
      if (lift_.loop[g] == 0) continue;
      IsogenyLift<F>& isogeny = isogenies_[g];
      isogeny.start(x_.data(), second, digits);
      follow(
          isogeny, lift_.loop[g], [&](size_t i) { return std::pair(loop[i], loop[i]); },
          [](size_t) {});
      isogeny.read(0, x_.data());
      isogeny.read(1, second);
    }
  }

  /// Leaves the value of the loop's first class in x_. Each round doubles its digits, and takes the
  /// slope from the image of a neighbouring lift. Where the slope is 1 modulo p^e, the map moves
  /// all lifts p^e times less, which costs e spare digits.
  void close(const uint32_t* loop) {
    const auto& primes = ring_.field().primes();
    const size_t spare = ring_.digits() - k_;
    const typename F::Integers first = ring_.field().store(values_[layout_.order[*loop]]);
    typename Ring::Integers x, beside;
    std::ranges::copy(first, x.begin());
    for (size_t known = 1, halvings = std::bit_width(k_ - 1); halvings-- > 0;) {
      const size_t wanted = ((k_ - 1) >> halvings) + 1;
      for (unsigned i = 0; i < F::kLanes; ++i) beside[i] = x[i] + integer_power(primes[i], known);
      ring_.load(x_.data(), x);
      ring_.load(x_.data() + ring_.digits(), beside);
      go_round(loop, wanted + spare);
      const auto images = ring_.integers(x_.data());
      const auto others = ring_.integers(x_.data() + ring_.digits());
      for (unsigned i = 0; i < F::kLanes; ++i) {
        if (!improve_fixed_point(x[i], {images[i], others[i]}, primes[i], {known, wanted, spare}))
          failed_ |= 1U << i;
      }
      known = wanted;
    }
    ring_.load(x_.data(), x);
  }

  /// From the value at the centre of a box of `size` classes, whose slowest generator is g.
  void spread(size_t g, const uint32_t* box, size_t size, const Vec* seed, const Sink& sink) {
    const size_t steps = lift_.generators[g].steps, stride = size / steps, middle = (steps - 1) / 2;
    const uint32_t* const centres = box + Route::centre(std::span(lift_.generators).first(g));
    std::vector<Vec>& seeds = seeds_[g];
    seeds.resize((g == 0 ? 1 : steps) * k_);
    IsogenyLift<F>& isogeny = isogenies_[g];
    const auto keep = [&](unsigned path, size_t index) {
      isogeny.read(path, &seeds[g == 0 ? 0 : index * k_]);
      if (g > 0) return;
      const size_t later = path == 0 ? index + 2 : index - 2;
      sink(box[index], box[later < steps ? later : index], seeds.data());
    };
    isogeny.start(seed, seed, k_);
    keep(0, middle);
    // The path downwards may be one step shorter, and then turns back.
    const auto below = [&](size_t i) { return i <= middle ? middle - i : 1; };
    follow(
        isogeny, steps - 1 - middle,
        [&](size_t i) {
          return std::pair(centres[(middle + i) * stride], centres[below(i) * stride]);
        },
        [&](size_t i) {
          keep(0, middle + i);
          if (i <= middle) keep(1, middle - i);
        });
    for (size_t i = 0; i < steps && g > 0; ++i)
      spread(g - 1, box + i * stride, stride, &seeds[i * k_], sink);
  }

  const Lift& lift_;
  const Layout& layout_;
  const Vec* values_;
  size_t k_;
  Ring ring_;
  unsigned& failed_;
  const std::stop_token& stop_;
  std::deque<IsogenyLift<F>> isogenies_;
  std::vector<Vec> x_;  ///< Two elements.
  std::vector<typename IsogenyLift<F>::Edge> edges_;
  std::vector<std::vector<Vec>> seeds_;  ///< For each generator, the values along it.
};

}  // namespace cmcrt
