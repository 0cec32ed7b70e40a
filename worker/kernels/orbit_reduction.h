// From the values of the invariant to the residues of a stage, modulo p^k with one prime in each
// lane.
//
// An orbit with sub-orbits i has traces y_i (minus the sums of their values), V = prod (Y - y_i),
// and the decomposition (V, W), where W = sum_i d_i V / (Y - y_i) for their own decompositions d_i:
// the Hecke representation of the paper's section 2.5, nested. An orbit of the last level has its
// polynomial as its decomposition.
#pragma once

#include "worker/kernels/orbit_values.h"
#include "worker/kernels/product_tree.h"
#include "worker/kernels/subfield_weights.h"

namespace cmcrt {

template <class F>
class OrbitReduction {
 public:
  using Vec = typename F::Vec;
  using Ring = PowerRing<F>;

  /// The digits of the residues, which last until the next call. `primes` are those of the first
  /// lanes.
  std::span<const Vec> run(Ring& ring, const Plan& plan, std::span<const CrtPrime* const> primes,
                           OrbitValues<F>& values, Stopwatch& watch, const std::stop_token& stop) {
    if (plan.subfield_levels > 0) subfield_.add_up(ring, plan, values.traces());
    if (plan.stage == Stage::kProbe) return subfield_.traces();
    if (plan.subfield_levels > 0) subfield_.look_up(ring, primes);
    const bool first_stage = plan.stage == Stage::kOrbitTraces;
    const size_t k = ring.digits(), m = plan.orbit_count(), n = plan.subgroup_order();
    const size_t top = plan.subfield_levels, count = plan.weight_count();
    const Pass pass{ring, k,
                    std::span(plan.tower).first(first_stage ? plan.split : plan.tower.size()),
                    !first_stage, stop};
    tree_.prepare(ring, std::ranges::max(pass.tower), stop);
    levels_.resize(plan.tower.size());
    const size_t length = plan.digit_count();
    make_room(result_, length);
    for (size_t i = 0; i < length; ++i) result_[i] = Vec{};
    // With no factor, the decomposition is the whole result.
    const auto add_row = [&](const Vec* factor, size_t depth, const Vec* entries, size_t size) {
      if (factor == nullptr) return write_decomposition(pass, depth, entries, size, result_.data());
      make_room(decomposition_, length);
      write_decomposition(pass, depth, entries, size, decomposition_.data());
      ring.each_dot(length / k, {}, [&](size_t e) {
        return Dot{&result_[e * k], factor,      &decomposition_[e * k],
                   &result_[e * k], ring.zero(), 1};
      });
    };
    if (first_stage) {
      for (size_t i = 0; i < m / count; ++i)
        add_row(top == 0 ? nullptr : subfield_.weight(i), top, values.traces() + i * count * k,
                count);
    } else {
      const bool is_plain = plan.split == 0 && plan.weights[0] == 1;
      if (!is_plain) find_factors(pass, plan, values.traces());
      values.for_each_orbit(watch, [&](size_t i, const Vec* orbit) {
        add_row(is_plain ? nullptr : &z_[i * k], plan.split, orbit, n);
      });
    }
    return std::span(result_).first(length);
  }

 private:
  using Dot = typename Ring::Dot;

  /// The cofactors of this many powers of Y share a pass over the decompositions, which may be far
  /// larger than the caches. Where that is all of them, the decompositions are taken in blocks of
  /// about that many Vecs.
  static constexpr size_t kRun = 12, kBlock = 256;

  struct Pass {
    Ring& ring;
    size_t k;
    std::span<const uint32_t> tower;  ///< As far down as decompositions go.
    bool has_values;                  ///< Whether values lie below that, or else traces.
    const std::stop_token& stop;
  };

  /// For the orbit of one level that is in hand.
  struct Level {
    std::vector<Vec> traces, cofactors, decompositions, V;
  };

  /// Calls use(first, count) on runs of the e below r - 1, with the coefficients of Y^e in the
  /// V / (Y - y_i) in level.cofactors, by e and then i. Those of Y^(r - 1) are 1. Requires build_V.
  template <class Function>
  static void for_each_cofactor(const Pass& pass, Level& level, Function use) {
    const size_t k = pass.k, r = level.traces.size() / k;
    level.cofactors.resize(std::min(kRun, r) * r * k);
    for (size_t end = r - 1; end > 0;) {
      throw_if_stopped(pass.stop);
      const size_t count = std::min(kRun, end), first = end - count;
      for (size_t e = end; e-- > first;) {
        Vec* const out = &level.cofactors[(e - first) * r * k];
        // The run before has left its lowest e in the front.
        const Vec* const above = e + 1 == end ? level.cofactors.data() : out + r * k;
        const Vec* const coefficient = &level.V[(e + 1) * k];
        pass.ring.each_dot(r, {}, [&](size_t i) {
          const Vec* const trace = &level.traces[i * k];
          return Dot{out + i * k,
                     above + i * k,
                     trace,
                     coefficient,
                     e + 2 == r ? trace : pass.ring.zero(),
                     e + 2 == r ? 0U : 1U};
        });
      }
      use(first, count);
      end = first;
    }
  }

  void build_V(const Pass& pass, Level& level) {
    level.V.resize(level.traces.size());
    tree_.from_roots(level.V.data(), level.traces.data(), level.V.size() / pass.k);
  }

  /// Writes the decomposition of the orbit that has these `size` values, or traces of G-orbits.
  void write_decomposition(const Pass& pass, size_t depth, const Vec* entries, size_t size,
                           Vec* decomposition) {
    Ring& ring = pass.ring;
    const size_t k = pass.k, r = pass.tower[depth];
    if (depth + 1 == pass.tower.size()) return tree_.from_roots(decomposition, entries, r);
    const size_t length = decomposition_length(pass.tower.subspan(depth + 1)) * k;
    Level& level = levels_[depth];
    level.traces.resize(r * k);
    Vec* const W =
        decomposition + r * k;  // The decompositions of the sub-orbits first stand in its place.
    for (size_t i = 0; i < r; ++i) {
      Vec* const below = W + i * length;
      write_decomposition(pass, depth + 1, entries + i * (size / r) * k, size / r, below);
      // A decomposition's first polynomial shows minus the sum of its roots.
      const Vec* const second = below + (pass.tower[depth + 1] - 1) * k;
      if (pass.has_values && depth + 2 == pass.tower.size()) {
        ring.copy(&level.traces[i * k], second);
      } else {
        ring.neg(&level.traces[i * k], second);
      }
    }
    build_V(pass, level);
    ring.copy(decomposition, level.V.data(), r);
    combine(pass, level, W, length);
  }

  /// Replaces r decompositions of `length` Vecs by their sums times the cofactors, for each power
  /// of Y.
  static void combine(const Pass& pass, Level& level, Vec* W, size_t length) {
    Ring& ring = pass.ring;
    const size_t k = pass.k, r = level.traces.size() / k;
    const size_t block = r - 1 > kRun ? length : std::min(length, k * (2 + kBlock / (k * r)));
    make_room(level.decompositions, r * block);
    const typename Ring::Steps steps{static_cast<ptrdiff_t>(k), static_cast<ptrdiff_t>(block)};
    for_each_cofactor(pass, level, [&](size_t first, size_t count) {
      for (size_t from = 0; from < length; from += block) {
        const size_t width = std::min(block, length - from);
        if (first + count + 1 == r) {
          for (size_t i = 0; i < r; ++i)
            ring.copy(&level.decompositions[i * block], W + i * length + from, width / k);
          for (size_t c = 0; c < width; c += k) {
            ring.sum(W + (r - 1) * length + from + c, &level.decompositions[c], steps.b, r);
            ring.flush_if_full();
          }
          ring.flush();
        }
        size_t c = 0, e = 0;
        ring.each_dot(width / k * count, steps, [&](size_t) {
          const Dot dot{W + (first + e) * length + from + c,
                        &level.cofactors[e * r * k],
                        &level.decompositions[c],
                        ring.zero(),
                        ring.zero(),
                        r};
          if (++e == count) e = 0, c += k;
          return dot;
        });
      }
    });
  }

  /// Stage 2 gives the sum of z_i d_i over the G-orbits. z_i applies the weights to the cofactors
  /// of orbit i, and has the weight of its orbit of the subfield as a factor.
  void find_factors(const Pass& pass, const Plan& plan, const Vec* traces) {
    Ring& ring = pass.ring;
    const size_t k = pass.k, count = plan.weight_count();
    z_.resize(plan.orbit_count() * k);
    for (size_t e = 0; e < count; ++e) ring.load(&z_[e * k], plan.weights[e]);
    for (size_t i = plan.subfield_degree(); i-- > 0;) {  // The first still holds the weights.
      Vec* const z = &z_[i * count * k];
      ring.each_dot(plan.subfield_levels == 0 ? 0 : count, {}, [&](size_t e) {
        return Dot{z + e * k, subfield_.weight(i), &z_[e * k], ring.zero(), ring.zero(), 1};
      });
      apply_weights(pass, plan.subfield_levels, traces + i * count * k, z, count);
    }
  }

  /// The transpose of write_decomposition above G. z holds the weights of `count` G-orbits, indexed
  /// by the powers of the remaining Y; each sub-orbit's cofactor uses up the first index.
  void apply_weights(const Pass& pass, size_t depth, const Vec* traces, Vec* z, size_t count) {
    if (count == 1) return;
    Ring& ring = pass.ring;
    const size_t k = pass.k, r = pass.tower[depth], width = count / r;
    Level& level = levels_[depth];
    level.traces.resize(r * k);
    make_room(level.decompositions, count * k);
    for (size_t i = 0; i < r; ++i) {
      ring.sum(&level.traces[i * k], traces + i * width * k, static_cast<ptrdiff_t>(k), width);
      ring.flush_if_full();
      ring.copy(&level.decompositions[i * width * k], z + (r - 1) * width * k, width);
    }
    ring.flush();
    build_V(pass, level);
    const typename Ring::Steps steps{static_cast<ptrdiff_t>(r * k),
                                     static_cast<ptrdiff_t>(width * k)};
    for_each_cofactor(pass, level, [&](size_t first, size_t run) {
      ring.each_dot(count, steps, [&](size_t i) {
        Vec* const sum = &level.decompositions[i * k];
        return Dot{sum,
                   &level.cofactors[i / width * k],
                   z + (first * width + i % width) * k,
                   sum,
                   ring.zero(),
                   run};
      });
    });
    ring.copy(z, level.decompositions.data(), count);
    for (size_t i = 0; i < r; ++i)
      apply_weights(pass, depth + 1, traces + i * width * k, z + i * width * k, width);
  }

  ProductTree<F> tree_;
  SubfieldWeights<F> subfield_;
  std::vector<Level> levels_;
  std::vector<Vec> z_, decomposition_, result_;
};

}  // namespace cmcrt
