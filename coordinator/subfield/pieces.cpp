#include "coordinator/subfield/pieces.h"

#include <algorithm>
#include <array>
#include <numeric>

#include "common/arith/hensel.h"
#include "common/arith/word.h"
#include "common/arith/word_roots.h"
#include "coordinator/subfield/fixed_complex.h"
#include "coordinator/subfield/lattice.h"

namespace cmcrt {
namespace {

/// Each tells a wrong candidate from the right one with probability at least 1/4.
constexpr size_t kTestPrimes = 80;

/// A small zero of the sum of k_i X_i^2, where the product of the k_i is squarefree. The form
/// vanishes modulo that product on a lattice of that index, whose short vectors include a zero
/// (Cremona and Rusin, "Efficient solution of rational conics").
std::optional<std::vector<Integer>> point_on_conic(const std::array<int64_t, 3>& k) {
  IntegerMatrix basis = identity_matrix(3), weights = basis;
  for (size_t i = 0; i < 3; ++i) {
    weights[i][i] = sqrt(Integer(std::abs(k[i])) << 64);
    const size_t u = (i + 1) % 3, v = (i + 2) % 3;
    for (const auto& [ell, exponent] : factor(std::abs(k[i]))) {
      // Modulo ell the form is k_u (X_u - r X_v) (X_u + r X_v).
      const uint64_t inverse = inverse_mod(signed_residue(k[u], ell), ell);
      const auto r = square_root(multiply_mod(signed_residue(-k[v], ell), inverse, ell), ell);
      if (!r) return std::nullopt;
      const Integer modulus = ell;
      const auto factor_at = [&](const std::vector<Integer>& x) {
        return residue(x[u] + *r * x[v], modulus);
      };
      std::vector<Integer>& pivot = *std::ranges::max_element(basis, {}, factor_at);
      const Integer scale = inverse_mod(factor_at(pivot), modulus);
      for (std::vector<Integer>& row : basis) {
        const Integer times = &row == &pivot ? Integer(0) : factor_at(row) * scale % modulus;
        for (size_t e = 0; e < 3; ++e) row[e] -= times * pivot[e];
      }
      for (Integer& entry : pivot) entry *= modulus;
    }
  }
  basis = reduced_basis(basis, weights);
  for (const int reach : {1, 2, 4}) {
    const auto side = static_cast<uint32_t>(2 * reach + 1);
    for (const Element& digits : AbelianGroup({side, side, side}).elements()) {
      std::vector<Integer> x(3);
      for (size_t i = 0; i < 9; ++i)
        x[i % 3] += (static_cast<int>(digits[i / 3]) - reach) * basis[i / 3][i % 3];
      const Integer content = gcd(gcd(x[0], x[1]), x[2]);
      if (content == 1 && k[0] * x[0] * x[0] + k[1] * x[1] * x[1] + k[2] * x[2] * x[2] == 0)
        return x;
    }
  }
  return std::nullopt;
}

class PieceSearch {
 public:
  PieceSearch(const GaloisGroup& galois, const OrbitGroup& orbits)
      : D_(galois.discriminant()), group_(orbits.group()), mirror_(group_.zero()) {
    for (uint32_t ell = 5; tests_.size() < kTestPrimes; ell += 2) {
      if (is_prime(ell) && kronecker(D_, ell) > 0)
        tests_.emplace_back(ell, orbits.coordinates(galois.prime_element(ell).value()));
    }
    if (!galois.invariant().is_weber()) {
      for (const auto& [ell, exponent] : factor(galois.invariant().level))
        group_.add(mirror_, orbits.coordinates(galois.prime_element(ell).value()));
    }
    for (const auto& [ell, exponent] : factor(2 * static_cast<uint64_t>(-D_))) {
      for (size_t i = 0, end = twists_.size(); i < end; ++i)
        twists_.push_back(twists_[i] * static_cast<int64_t>(ell));
    }
    std::ranges::stable_sort(twists_, {}, [](int64_t t) { return std::abs(t); });
  }

  [[nodiscard]] std::optional<Piece> piece(size_t axis, const std::stop_token& stop) const {
    const uint32_t order = group_.orders()[axis];
    if (order == 3)
      return find_cubic(
          D_, [&](const Piece& f) { return passes(f, axis); }, stop);
    const std::optional<int64_t> d = radicand(axis);
    if (!d) return std::nullopt;
    return order == 2 ? Piece{-*d, 0, 1} : quartic(axis, *d);
  }

 private:
  [[nodiscard]] bool passes(const Piece& f, size_t axis) const {
    const Piece slope = derivative(f);
    return std::ranges::all_of(tests_, [&](const auto& test) {
      const auto& [ell, coordinates] = test;
      const WordPolynomial reduced = residues_of(f, ell);
      const bool splits = roots(reduced, ell).size() == slope.size();
      return splits == (coordinates[axis] == 0) ||
             !common_roots(reduced, residues_of(slope, ell), ell).empty();
    });
  }

  /// The d whose square root gives the coordinate modulo 2. Both d and D d split at the same test
  /// primes; the right one is real just when complex conjugation fixes an orbit.
  [[nodiscard]] std::optional<int64_t> radicand(size_t axis) const {
    const auto found = std::ranges::find_if(twists_, [&](int64_t d) {
      return (d > 0) == (mirror_[axis] % 2 == 0) &&
             std::ranges::all_of(tests_, [&](const auto& test) {
               return (kronecker(d, test.first) > 0) == (test.second[axis] % 2 == 0);
             });
    });
    return found == twists_.end() ? std::nullopt : std::optional(*found);
  }

  /// Its root is sqrt(t (u + v sqrt d)), where u^2 - d v^2 is D d times a square.
  [[nodiscard]] std::optional<Piece> quartic(size_t axis, int64_t d) const {
    const int64_t core = -static_cast<int64_t>(squarefree_part(-D_)), common = std::gcd(core, d);
    const int64_t e = core / common * (d / common), g = std::gcd(d, e);
    const auto point = point_on_conic({g, -d / g, -e / g});
    for (size_t i = 0; point && i < twists_.size(); ++i) {
      const Integer u = g * (*point)[0] * twists_[i], v = (*point)[1] * twists_[i];
      if (Piece f{u * u - d * v * v, 0, -2 * u, 0, 1}; passes(f, axis)) return f;
    }
    return std::nullopt;
  }

  int64_t D_;
  const AbelianGroup& group_;
  Element mirror_;  ///< Complex conjugation takes the orbit x to this minus x.
  std::vector<std::pair<uint32_t, Element>> tests_;  ///< Split primes, with their orbits.
  std::vector<int64_t> twists_{1, -1};               ///< The squarefree divisors of 2 D.
};

}  // namespace

std::optional<std::vector<Piece>> find_pieces(const GaloisGroup& galois, const OrbitGroup& orbits,
                                              const std::stop_token& stop) {
  CMCRT_REQUIRE(orbits.suits_subfield());
  const PieceSearch search(galois, orbits);
  std::vector<Piece> pieces;
  for (size_t axis = 0; axis < orbits.group().orders().size(); ++axis) {
    std::optional<Piece> piece = search.piece(axis, stop);
    if (!piece) return std::nullopt;
    pieces.push_back(*std::move(piece));
  }
  return pieces;
}

std::optional<size_t> basis_bits(const GaloisGroup& galois, const OrbitGroup& orbits) {
  CMCRT_REQUIRE(orbits.suits_subfield());
  const PieceSearch search(galois, orbits);
  size_t bits = 0;
  for (size_t axis = 0; axis < orbits.group().orders().size(); ++axis) {
    if (orbits.group().orders()[axis] == 3) {
      bits += 2 * cubic_root_bits(galois.discriminant());
    } else if (const std::optional<Piece> piece = search.piece(axis, {})) {
      bits += (piece->size() - 2) * root_bits(*piece);
    } else {
      return std::nullopt;
    }
  }
  return bits;
}

}  // namespace cmcrt
