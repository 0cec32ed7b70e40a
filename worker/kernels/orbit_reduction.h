// From the values of the invariant to the residues of a stage, one prime in each lane.
//
// An orbit with sub-orbits i has traces y_i (minus the sums of their values), V = prod (Y - y_i),
// and the row (V, W), where W = sum_i row_i V / (Y - y_i): the Hecke representation of the paper's
// section 2.5, nested. An orbit of the last level has its polynomial as its row.
#pragma once

#include "common/lanes/integer_reducer.h"
#include "common/lanes/packed.h"
#include "worker/kernels/product_tree.h"

namespace cmcrt {

template <class F>
class OrbitReduction {
 public:
  using Vec = typename F::Vec;

  /// The result lasts until the next call.
  std::span<const Vec> run(const F& field, const PreparedPlan& prepared, const Vec* values,
                           const std::stop_token& stop) {
    const Plan& plan = *prepared.plan;
    const bool first_stage = plan.stage == Stage::kOrbitTraces;
    const Pass pass{field,
                    values,
                    prepared.layout.order.data(),
                    plan.tower,
                    first_stage ? plan.split : plan.tower.size(),
                    stop};
    levels_.resize(plan.tower.size());
    result_.resize(plan.residue_count());
    if (first_stage || (plan.split == 0 && plan.weights[0] == 1)) {
      write_row(pass, 0, 0, plan.degree(), result_.data());
      return result_;
    }

    // Stage 2: the sum of z_i row_i, where z_i applies the weights to the cofactors of orbit i.
    const size_t m = plan.orbit_count(), n = plan.subgroup_order();
    traces_.resize(m);
    z_.resize(m);
    IntegerReducer<F> reduced(field);
    for (size_t i = 0; i < m; ++i) {
      traces_[i] = trace(pass, i * n, n);
      z_[i] = reduced(plan.weights[i]);
    }
    apply_weights(pass, 0, 0, m);
    row_.resize(result_.size());
    std::ranges::fill(result_, Vec{});
    for (size_t i = 0; i < m; ++i) {
      write_row(pass, plan.split, i * n, n, row_.data());
      const Vec z = z_[i];
      for (size_t k = 0; k < row_.size(); ++k)
        result_[k] = field.add(result_[k], field.mul(z, row_[k]));
    }
    return result_;
  }

 private:
  struct Pass {
    const F& field;
    const Vec* values;
    const uint32_t* order;
    std::span<const uint32_t> tower;
    size_t end;  ///< Rows stop above this level.
    const std::stop_token& stop;
  };

  /// For the orbit of one level that is in hand.
  struct Level {
    std::vector<Vec> traces, cofactors, rows, V;
  };

  static Vec trace(const Pass& pass, size_t first, size_t count) {
    const F field = pass.field;
    Vec sum{};
    for (size_t i = first; i < first + count; ++i) sum = field.add(sum, pass.values[pass.order[i]]);
    return field.neg(sum);
  }

  /// Calls use(e) for e from r - 1 down, with the coefficients of Y^e in V / (Y - y_i) in
  /// level.cofactors. Requires build_V.
  template <class Function>
  void for_each_cofactor(const Pass& pass, Level& level, Function use) {
    const F field = pass.field;
    const size_t r = level.traces.size();
    level.cofactors.assign(r, field.one());
    for (size_t e = r; e-- > 0;) {
      throw_if_stopped(pass.stop);
      use(e);
      for (size_t i = 0; i < r && e > 0; ++i) {
        level.cofactors[i] = field.add(field.mul(level.cofactors[i], level.traces[i]), level.V[e]);
      }
    }
  }

  void build_V(const Pass& pass, Level& level) {
    level.V = level.traces;
    tree_.from_roots(pass.field, level.V.data(), level.V.size(), pass.stop);
  }

  /// Writes the row of the orbit of `size` classes from `first`, and returns its trace.
  Vec write_row(const Pass& pass, size_t depth, size_t first, size_t size, Vec* row) {
    if (depth == pass.end) return trace(pass, first, size);
    const size_t r = pass.tower[depth];
    if (depth + 1 == pass.tower.size()) {
      for (size_t i = 0; i < r; ++i) row[i] = pass.values[pass.order[first + i]];
      tree_.from_roots(pass.field, row, r, pass.stop);
      return row[r - 1];
    }
    const size_t length = row_length(pass.tower.subspan(depth + 1, pass.end - depth - 1));
    Level& level = levels_[depth];
    level.traces.resize(r);
    level.rows.resize(r * length);
    for (size_t i = 0; i < r; ++i) {
      level.traces[i] = write_row(pass, depth + 1, first + i * (size / r), size / r,
                                  level.rows.data() + i * length);
    }
    build_V(pass, level);
    std::ranges::copy(level.V, row);
    if (length > 0) {
      for_each_cofactor(
          pass, level, [&](size_t e) { combine(pass.field, level, length, row + r + e * length); });
    }
    return pass.field.neg(level.V[r - 1]);
  }

  /// result = the sum of the rows times their cofactors.
  static void combine(const F& field, const Level& level, size_t length, Vec* result) {
    size_t k = 0;
    for (const Packed<F> pack(field); k + F::kPack <= length; k += F::kPack) {
      combine_columns(pack, level, length, k, result);
    }
    for (const Packed<F, 1> pack(field); k < length; ++k)
      combine_columns(pack, level, length, k, result);
  }

  template <class Pack>
  CMCRT_INLINE static void combine_columns(const Pack& pack, const Level& level, size_t length,
                                           size_t k, Vec* result) {
    const size_t r = level.cofactors.size();
    const Vec* cofactors = level.cofactors.data();
    const Vec* rows = level.rows.data() + k;
    const auto columns = [&](size_t i) {
      return Pack::each([&](unsigned part) { return rows[i * length + part]; });
    };
    auto total = pack.zero();
    for (size_t i = 0; i < r;) {
      auto sum = pack.product(columns(i), cofactors[i]);
      for (const size_t end = std::min<size_t>(r, i + kProductTerms); ++i < end;) {
        pack.mac(sum, columns(i), cofactors[i]);
      }
      total = i <= kProductTerms ? pack.reduce(sum) : pack.add(total, pack.reduce(sum));
    }
    CMCRT_UNROLL
    for (unsigned part = 0; part < Pack::kParts; ++part) result[k + part] = total[part];
  }

  /// The transpose of write_row above G. z_ holds the weights of the `count` G-orbits from `first`,
  /// indexed by the powers of the remaining Y; each sub-orbit's cofactor uses up the first index.
  void apply_weights(const Pass& pass, size_t depth, size_t first, size_t count) {
    if (count == 1) return;
    const F field = pass.field;
    const size_t r = pass.tower[depth], share = count / r;
    Level& level = levels_[depth];
    level.traces.assign(r, Vec{});
    for (size_t i = 0; i < count; ++i) {
      level.traces[i / share] = field.add(level.traces[i / share], traces_[first + i]);
    }
    build_V(pass, level);
    level.rows.assign(count, Vec{});
    for_each_cofactor(pass, level, [&](size_t e) {
      const Vec* weights = z_.data() + first + e * share;
      Vec* sums = level.rows.data();
      for (size_t i = 0; i < r; ++i, sums += share) {
        const Vec cofactor = level.cofactors[i];
        for (size_t k = 0; k < share; ++k)
          sums[k] = field.add(sums[k], field.mul(cofactor, weights[k]));
      }
    });
    std::ranges::copy(level.rows, z_.data() + first);
    for (size_t i = 0; i < r; ++i) apply_weights(pass, depth + 1, first + i * share, share);
  }

  ProductTree<F> tree_;
  std::vector<Level> levels_;
  std::vector<Vec> traces_, z_, row_, result_;
};

}  // namespace cmcrt
