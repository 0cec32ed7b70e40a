#include "common/curve/norm_equation.h"

#include <algorithm>
#include <optional>

#include "common/arith/big_field.h"

namespace cmcrt {
namespace {

std::optional<Integer> v_for_trace(int64_t D, const Integer& q, const Integer& t) {
  const Integer scaled_square = t * t - 4 * q;
  if (scaled_square % D != 0) return std::nullopt;
  return exact_square_root(scaled_square / D);
}

}  // namespace

bool solves_norm_equation(int64_t D, const Integer& q, const Integer& t) {
  return v_for_trace(D, q, t).has_value();
}

std::vector<Integer> associated_traces(int64_t D, const Integer& q, const Integer& t) {
  if (t == 0) return {t};
  const Integer v = v_for_trace(D, q, t).value();
  std::vector<Integer> traces{t, -t};
  if (D == -4) traces.insert(traces.end(), {2 * v, -2 * v});
  if (D == -3) {
    const Integer first = (t + 3 * v) / 2, second = (t - 3 * v) / 2;
    traces.insert(traces.end(), {first, -first, second, -second});
  }
  std::sort(traces.begin(), traces.end());
  return traces;
}

std::vector<Integer> solve_norm_equation(int64_t D, const Integer& q) {
  const std::optional<Integer> root = square_root(Integer(D), q);
  if (!root) return {};
  // If q divides D it divides t, and t^2 < 4q leaves only 0.
  Integer t = *root;
  if (t != 0) {
    if (residue(t - D, 2) != 0) t = q - t;
    const Integer bound = sqrt(4 * q);
    for (Integer previous = 2 * q; t > bound; t.swap(previous)) previous %= t;
  }
  if (!solves_norm_equation(D, q, t)) return {};
  return associated_traces(D, q, t);
}

}  // namespace cmcrt
