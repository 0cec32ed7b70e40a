// For |N| < sqrt(Delta), a solution in lowest terms is a convergent of sqrt(Delta). Otherwise it
// comes from the continued fraction of (z + sqrt Delta) / |N|, for a root z of Delta modulo N: the
// method of Lagrange, Matthews and Mollin.
#include "search/scan/pell.h"

#include <cstdlib>
#include <utility>

#include "common/arith/word.h"

namespace cmcrt {
namespace {

/// The continued fraction of (P + sqrt Delta) / Q. Its convergents give numbers G, with
/// G^2 - Delta v^2 = +-Q times the next denominator. Calls visit(that norm, a function that gives
/// G) for each, until G has more than `bits`.
template <class Visit>
void walk_fraction(int64_t Delta, int64_t P, int64_t Q, size_t bits, const Visit& visit) {
  const auto root = static_cast<int64_t>(floor_root(Delta));
  int64_t last_Q = (Delta - P * P) / Q, scale = Q;
  Integer G = Q, last_G = -P, next;
  while (bit_length(G) <= bits) {
    // The steps gather in a matrix of words. A quotient is below 2^33, so the entries stay below
    // 2^63.
    int64_t a = 1, b = 0, c = 0, d = 1;
    while (std::abs(a) + std::abs(b) < 1 << 29) {
      const int64_t top = P + root + (Q < 0 ? 1 : 0);
      const int64_t k = top / Q - (top % Q != 0 && (top < 0) != (Q < 0) ? 1 : 0),
                    next_P = k * Q - P;
      last_Q = std::exchange(Q, last_Q + k * (P - next_P));
      P = next_P;
      c = std::exchange(a, k * a + c), d = std::exchange(b, k * b + d);
      scale = -scale;
      visit(scale * Q, [&] { return Integer(abs(a * G + b * last_G)); });
    }
    next = a * G + b * last_G;
    last_G = c * G + d * last_G;
    G.swap(next);
  }
}

/// The z in [0, m) with z^2 = Delta modulo m, whose prime powers are small.
std::vector<int64_t> roots_modulo(int64_t Delta, int64_t m) {
  std::vector<int64_t> roots{0};
  int64_t done = 1;
  for (const auto& [ell, exponent] : factor(m)) {
    for (unsigned i = 0; i < exponent; ++i, done *= static_cast<int64_t>(ell)) {
      const int64_t next = done * static_cast<int64_t>(ell);
      for (const int64_t root : std::exchange(roots, {})) {
        for (int64_t z = root; z < next; z += done) {
          if ((z * z - Delta) % next == 0) roots.push_back(z);
        }
      }
    }
  }
  return roots;
}

}  // namespace

std::vector<Integer> pell_solutions(int64_t Delta, int64_t N, unsigned bits) {
  CMCRT_REQUIRE(Delta >= 5 && N != 0 && std::abs(N) < 1 << 24);
  std::vector<Integer> found;
  const auto add = [&](Integer X) {
    if (bit_length(X) <= bits) found.push_back(std::move(X));
  };
  const auto root = static_cast<int64_t>(floor_root(Delta));
  if (root * root == Delta) {  // Then X - root v and X + root v are factors of N.
    for (int64_t less = 1; less * less <= std::abs(N); ++less) {
      const int64_t sum = less + N / less, gap = std::abs(N / less - less);
      if (N % less == 0 && gap > 0 && gap % (2 * root) == 0) add(std::abs(sum) / 2);
    }
    return found;
  }
  if (std::abs(N) <= root) {
    walk_fraction(Delta, 0, 1, bits, [&](int64_t norm, const auto& G) {
      if (std::abs(norm) > std::abs(N) || N % norm != 0 || N / norm < 0) return;
      if (const auto g = static_cast<int64_t>(floor_root(N / norm)); g * g * norm == N)
        add(G() * g);
    });
    return found;
  }
  for (int64_t g = 1; g * g <= std::abs(N); ++g) {
    if (N % (g * g) != 0) continue;
    const int64_t m = N / (g * g);
    for (const int64_t z : roots_modulo(Delta, std::abs(m))) {
      // The first few G may shrink before they grow.
      walk_fraction(Delta, z, std::abs(m), bits + 64, [&](int64_t norm, const auto& G) {
        if (norm == m) add(G() * g);
      });
    }
  }
  return found;
}

}  // namespace cmcrt
