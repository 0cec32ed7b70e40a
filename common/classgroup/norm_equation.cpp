#include "common/classgroup/norm_equation.h"

#include <algorithm>
#include <optional>

#include "common/arith/big_field.h"
#include "common/arith/prime_power.h"
#include "common/arith/word.h"

namespace cmcrt {

std::optional<Integer> v_for_trace(int64_t D, const Integer& q, const Integer& t) {
  const Integer scaled_square = t * t - 4 * q;
  if (scaled_square % D != 0) return std::nullopt;
  return exact_square_root(scaled_square / D);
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
  const Integer p = as_power(q).base;
  const std::optional<Integer> root = square_root(Integer(D), p);
  if (!root) return {};
  if (p != q) {
    const auto t = *root == 0 ? std::nullopt : generator_trace(D, q, ideal_root(D, p, q, *root));
    return t ? associated_traces(D, q, *t) : std::vector<Integer>();
  }
  return solve_norm_equation(D, q, *root);
}

std::vector<Integer> solve_norm_equation(int64_t D, const Integer& q, Integer root) {
  CMCRT_REQUIRE(root >= 0 && root <= q && (root * root - D) % q == 0);
  // If q divides D it divides t, and t^2 < 4q leaves only 0.
  Integer t = std::move(root);
  if (t != 0) {
    if (residue(t - D, 2) != 0) t = q - t;
    const Integer bound = sqrt(4 * q);
    for (Integer previous = 2 * q; t > bound; t.swap(previous)) previous %= t;
  }
  if (!solves_norm_equation(D, q, t)) return {};
  return associated_traces(D, q, t);
}

Integer ideal_root(int64_t D, const Integer& ell, const Integer& power, const Integer& root_of_D) {
  CMCRT_REQUIRE(mpz_si_kronecker(D, ell.get_mpz_t()) >= (power == ell ? 0 : 1));
  const int64_t odd = D & 1, c = (odd - D) / 4;
  Integer x = ell == 2 ? Integer(c & 1) : residue((root_of_D + odd) * ((ell + 1) / 2), ell);
  for (Integer m = ell; m < power;) {  // Newton's iteration.
    m = std::min(Integer(m * m), power);
    x = residue(x - (x * (x - odd) + c) * inverse_mod(2 * x - odd, m), m);
  }
  return x;
}

namespace {

/// The ideal's reduced form (a, b, .), and the v of its element of least norm.
struct ReducedIdeal {
  Integer a, b, v;
};

// Follows the v of the two elements of its basis.
ReducedIdeal reduce_ideal(int64_t D, const Integer& n, const Integer& x) {
  Integer a = n, b = 2 * x - (D & 1), c = (b * b - D) / (4 * n), v = 0, next_v = 1, k, half;
  while (true) {
    half = 2 * a;
    k = b + a;
    mpz_fdiv_q(k.get_mpz_t(), k.get_mpz_t(), half.get_mpz_t());
    half = b - k * a;
    c -= k * half;
    b = 2 * half - b;
    next_v -= k * v;
    if (a <= c) break;
    a.swap(c);
    b = -b;
    v.swap(next_v);
    next_v = -next_v;
  }
  return {std::move(a), std::move(b), std::move(v)};
}

}  // namespace

Form ideal_class(int64_t D, const Integer& n, const Integer& x) {
  const ReducedIdeal reduced = reduce_ideal(D, n, x);
  return make_form(D, reduced.a.get_si(), reduced.b.get_si());
}

std::optional<Integer> generator_trace(int64_t D, const Integer& n, const Integer& x) {
  const auto [a, b, v] = reduce_ideal(D, n, x);
  return a == 1 ? exact_square_root(4 * n + v * v * D) : std::nullopt;
}

}  // namespace cmcrt
