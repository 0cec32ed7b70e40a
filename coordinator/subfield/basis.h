// The basis of the subfield: the products of powers of the pieces' roots, each power below its
// piece's degree. Both its elements and the orbits are numbered by code, for an orbit is a choice
// of one root of each piece. The matrix W of the basis's values at the orbits is a Kronecker
// product of Vandermonde matrices, so it is applied one piece at a time.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "coordinator/subfield/lattice.h"
#include "coordinator/subfield/pieces.h"

namespace cmcrt {

/// For each piece j in turn, replaces each line of the vector along coordinate j by map(j, line).
template <class Value, class Map>
std::vector<Value> along_pieces(std::vector<Value> values, std::span<const Piece> pieces, Map map) {
  size_t step = values.size();
  for (size_t j = 0; j < pieces.size(); ++j) {
    const size_t n = pieces[j].size() - 1;
    step /= n;
    for (size_t i = 0; i < values.size() / n; ++i) {
      Value* const first = &values[i / step * step * n + i % step];
      std::vector<Value> line;
      for (size_t a = 0; a < n; ++a) line.push_back(std::move(first[a * step]));
      line = map(j, std::move(line));
      for (size_t a = 0; a < n; ++a) first[a * step] = std::move(line[a]);
    }
  }
  return values;
}

/// For each piece, its roots by coordinate.
using PieceRoots = std::vector<std::vector<Integer>>;

/// The roots modulo p^k, in any order; nullopt unless each piece has distinct roots modulo p.
std::optional<PieceRoots> roots_modulo(std::span<const Piece> pieces, uint64_t p, uint32_t k);

/// The basis modulo a power of a prime. Every result is reduced.
class ModularBasis {
 public:
  /// The roots of each piece must be distinct modulo the prime. The pieces must outlive it.
  ModularBasis(std::span<const Piece> pieces, PieceRoots roots, Integer modulus);

  [[nodiscard]] const Integer& modulus() const { return modulus_; }

  /// At each orbit, of the element with these coefficients: W times them.
  [[nodiscard]] std::vector<Integer> values(std::span<const Integer> coefficients) const;
  /// The coefficients of the element with these values.
  [[nodiscard]] std::vector<Integer> coefficients(std::span<const Integer> values) const;
  /// The label of an element: the sum over the orbits of its product with each of the basis.
  [[nodiscard]] std::vector<Integer> label(std::span<const Integer> values) const;
  /// The values of the element with that label.
  [[nodiscard]] std::vector<Integer> values_of_label(std::span<const Integer> label) const;

 private:
  /// For each piece, a row for each root: its powers, or the polynomial that is 1 there and 0 at
  /// the other roots.
  [[nodiscard]] std::vector<IntegerMatrix> powers() const;
  [[nodiscard]] std::vector<IntegerMatrix> indicators() const;
  [[nodiscard]] std::vector<Integer> apply(const std::vector<IntegerMatrix>& matrices,
                                           bool is_transposed,
                                           std::span<const Integer> vector) const;

  std::span<const Piece> pieces_;
  PieceRoots roots_;
  Integer modulus_;
};

}  // namespace cmcrt
