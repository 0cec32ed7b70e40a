#include "curves/relations.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <map>
#include <stdexcept>
#include <utility>

#include "common/arith/word.h"
#include "common/classgroup/norm_equation.h"
#include "common/modular/isogeny_graph.h"

#include "common/arith/flint_rational.h"

namespace cmcrt {
namespace {

/// In proportion to the time that a root of Phi_ell takes.
int64_t step_cost(uint32_t ell) { return std::lround(std::pow(ell, 1.5)); }

int64_t walking_cost(const IdealPower& power) { return power.exponent * step_cost(power.ell); }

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
  std::vector<Integer> ideals{0};  // Of norm n, named as in norm_equation.h.
  Integer n = 1;
  for (const auto& [ell, exponent] : relation) {
    const Integer power = integer_power(ell, exponent);
    const Integer x =
        ideal_root(D_K, ell, power, square_root(signed_residue(D_K, ell), ell).value());
    const CrtPair joined(n, power);
    for (const Integer& ideal : std::exchange(ideals, {}))
      ideals.insert(ideals.end(), {joined(ideal, x), joined(ideal, (D_K & 1) - x)});
    n *= power;
  }
  std::vector<Integer> conductors;
  for (const Integer& ideal : ideals) {
    const std::optional<Integer> trace = generator_trace(D_K, n, ideal);
    if (!trace) continue;
    for (const Integer& t : associated_traces(D_K, n, *trace))
      conductors.push_back(v_for_trace(D_K, n, t).value());
  }
  return conductors;
}

std::optional<std::vector<IsogenyStep>> find_cycle(const Relation& relation, const Integer& j,
                                                   const FiniteField& F,
                                                   const std::stop_token& stop) {
  CMCRT_REQUIRE(!has_extra_automorphisms(j, F));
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
