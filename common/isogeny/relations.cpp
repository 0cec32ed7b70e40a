#include "common/isogeny/relations.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <map>
#include <stdexcept>
#include <utility>

#include "common/arith/word.h"
#include "common/isogeny/isogeny_graph.h"

#include "common/arith/flint_rational.h"

namespace cmcrt {
namespace {

/// In proportion to the time that a root of Phi_ell takes.
int64_t step_cost(uint32_t ell) { return std::lround(std::pow(ell, 1.5)); }

int64_t walking_cost(const IdealPower& power) { return power.exponent * step_cost(power.ell); }

Integer inverse_of(const Integer& x, const Integer& m) {
  Integer inverse;
  mpz_invert(inverse.get_mpz_t(), x.get_mpz_t(), m.get_mpz_t());
  return inverse;
}

/// (T + y sqrt(D)) / 2.
struct QuadraticInteger {
  Integer T, y;
};

/// The generator of the ideal [n, (b + sqrt(D)) / 2], if it has one, by Gauss's reduction.
std::optional<QuadraticInteger> ideal_generator(const Integer& n, const Integer& b, int64_t D) {
  const auto dot = [D](const QuadraticInteger& u, const QuadraticInteger& w) -> Integer {
    return u.T * w.T - D * u.y * w.y;
  };
  QuadraticInteger shortest{2 * n, 0};
  for (QuadraticInteger other{b, 1};; std::swap(shortest, other)) {
    const Integer norm = dot(shortest, shortest), twice = 2 * dot(shortest, other) + norm;
    const Integer k = (twice - residue(twice, Integer(2 * norm))) / (2 * norm);
    other = {other.T - k * shortest.T, other.y - k * shortest.y};
    if (dot(other, other) >= norm) return norm == 4 * n ? std::optional(shortest) : std::nullopt;
  }
}

using Path = std::vector<IsogenyStep>;

/// Each path extended by the power, in both directions or in one.
std::vector<Path> extended(const std::vector<Path>& paths, const IdealPower& power, bool both_ways,
                           const FiniteField& F, const std::stop_token& stop) {
  const IsogenyGraph graph(power.ell, F, stop);
  std::vector<Path> longer;
  for (const Path& path : paths) {
    for (const Integer& first : graph.neighbours(path.back().j)) {
      Path& walk = longer.emplace_back(path);
      walk.push_back({power.ell, first});
      for (uint32_t step = 1; step < power.exponent; ++step) {
        const std::vector<Integer> next = graph.onward(walk.back().j, walk[walk.size() - 2].j);
        if (next.size() != 1) throw std::logic_error("a walking prime does not act on the curve");
        walk.push_back({power.ell, next.front()});
      }
      if (!both_ways) break;
    }
  }
  return longer;
}

}  // namespace

uint32_t next_walking_prime(uint32_t after, const Integer& frobenius_discriminant,
                            const Integer& q) {
  for (uint32_t ell = std::max(after + 1, 3U);; ++ell) {
    if (is_prime(ell) && residue(q, ell) != 0 &&
        kronecker(static_cast<int64_t>(residue(frobenius_discriminant, ell)), ell) == 1) {
      return ell;
    }
  }
}

// With k primes the exponents are near h^(1/k), and the search for signs takes 2^(k/2) walks.
size_t walking_prime_count(uint64_t class_number) { return 1 + std::bit_width(class_number) / 5; }

std::vector<Relation> short_relations(ClassGroup& group, const std::vector<uint32_t>& primes) {
  const Quotient coordinates = group.quotient();
  const std::vector<uint32_t>& orders = coordinates.group.orders();
  const auto k = static_cast<slong>(primes.size()), size = k + static_cast<slong>(orders.size());
  // A row holds weighted exponents and then their class, scaled up so that short rows have class 0.
  FlintRational<fmpz_mat_struct> lattice(fmpz_mat_init, size, size);
  const auto set_scaled = [&](slong row, slong column, uint32_t value) {
    fmpz_set_mpz(fmpz_mat_entry(lattice, row, column), Integer(Integer(value) << 80).get_mpz_t());
  };
  for (slong i = 0; i < k; ++i) {
    fmpz_set_si(fmpz_mat_entry(lattice, i, i), step_cost(primes[i]));
    const Element image = coordinates.image(group.prime_log(primes[i]).value());
    for (slong column = k; column < size; ++column) set_scaled(i, column, image[column - k]);
  }
  for (slong i = k; i < size; ++i) set_scaled(i, i, orders[i - k]);
  fmpz_lll_t parameters;
  fmpz_lll_context_init_default(parameters);
  fmpz_lll(lattice, nullptr, parameters);

  std::multimap<int64_t, Relation> by_cost;
  for (slong row = 0; row < size; ++row) {
    bool principal = true;
    for (slong i = k; i < size; ++i)
      principal &= fmpz_is_zero(fmpz_mat_entry(lattice, row, i)) != 0;
    if (!principal) continue;
    Relation relation;
    int64_t cost = 0;
    for (slong i = 0; i < k; ++i) {
      const int64_t entry = std::abs(fmpz_get_si(fmpz_mat_entry(lattice, row, i)));
      if (entry == 0) continue;
      relation.push_back({primes[i], static_cast<uint32_t>(entry / step_cost(primes[i]))});
      cost += entry;
    }
    by_cost.emplace(cost << (relation.size() / 2), relation);
  }
  std::vector<Relation> relations;
  relations.reserve(by_cost.size());
  for (const auto& [cost, relation] : by_cost) relations.push_back(relation);
  return relations;
}

std::vector<Integer> generator_conductors(const Relation& relation, int64_t D_K) {
  // The square roots b of D_K modulo 4n, given modulo 2n, name the primitive ideals of norm n.
  std::vector<Integer> square_roots{D_K & 1};
  Integer n = 1;
  for (const auto& [ell, exponent] : relation) {
    Integer modulus, root = square_root(signed_residue(D_K, ell), ell).value();
    mpz_ui_pow_ui(modulus.get_mpz_t(), ell, exponent);
    while ((root * root - D_K) % modulus != 0) {
      root = residue(root - (root * root - D_K) * inverse_of(2 * root, modulus), modulus);
    }
    const Integer inverse = inverse_of(2 * n, modulus);
    std::vector<Integer> joined;
    for (const Integer& b : square_roots) {
      for (const int sign : {1, -1}) {
        joined.emplace_back(b + 2 * n * residue((sign * root - b) * inverse, modulus));
      }
    }
    square_roots = std::move(joined);
    n *= modulus;
  }
  std::vector<Integer> conductors;
  for (const Integer& b : square_roots) {
    const std::optional<QuadraticInteger> alpha = ideal_generator(n, b, D_K);
    if (!alpha) continue;
    conductors.emplace_back(abs(alpha->y));
    if (D_K == -4) conductors.emplace_back(abs(alpha->T) / 2);
    if (D_K == -3) conductors.emplace_back(abs(alpha->T + alpha->y) / 2);
    if (D_K == -3) conductors.emplace_back(abs(alpha->T - alpha->y) / 2);
  }
  return conductors;
}

std::optional<std::vector<IsogenyStep>> find_cycle(const Relation& relation, const Integer& j,
                                                   const FiniteField& F,
                                                   const std::stop_token& stop) {
  // A later power is walked more often, so the costly ones go first. Conjugating the whole
  // relation changes nothing, so the very first needs one direction only.
  Relation powers = relation;
  std::ranges::stable_sort(powers, std::greater{}, walking_cost);
  std::array<std::vector<Path>, 2> halves;
  halves.fill(std::vector<Path>(1, Path(1, {0, j})));
  for (size_t i = 0; i < powers.size(); ++i) {
    std::vector<Path>& half = halves[i == 0 ? 0 : (i - 1) % 2];
    half = extended(half, powers[i], i > 0, F, stop);
  }
  for (const Path& out : halves[0]) {
    for (const Path& back : halves[1]) {
      if (out.back().j != back.back().j) continue;
      Path cycle(out.begin() + 1, out.end());
      for (size_t i = back.size() - 1; i > 0; --i) cycle.push_back({back[i].ell, back[i - 1].j});
      return cycle;
    }
  }
  return std::nullopt;
}

}  // namespace cmcrt
