#include "coordinator/subfield/basis.h"

#include "common/arith/hensel.h"
#include "common/arith/word_roots.h"

namespace cmcrt {

std::optional<PieceRoots> roots_modulo(std::span<const Piece> pieces, uint64_t p, uint32_t k) {
  const std::vector<Integer> ladder = precision_ladder(p, k);
  PieceRoots all;
  for (const Piece& f : pieces) {
    const std::vector<uint64_t> found = roots(residues_of(f, p), p);
    if (found.size() + 1 != f.size()) return std::nullopt;
    all.emplace_back();
    for (const uint64_t root : found) all.back().push_back(lift_root(f, root, p, ladder));
  }
  return all;
}

ModularBasis::ModularBasis(std::span<const Piece> pieces, PieceRoots roots, Integer modulus)
    : pieces_(pieces), roots_(std::move(roots)), modulus_(std::move(modulus)) {}

std::vector<Integer> ModularBasis::values(std::span<const Integer> coefficients) const {
  return apply(powers(), false, coefficients);
}

std::vector<Integer> ModularBasis::coefficients(std::span<const Integer> values) const {
  return apply(indicators(), true, values);
}

std::vector<Integer> ModularBasis::label(std::span<const Integer> values) const {
  return apply(powers(), true, values);
}

std::vector<Integer> ModularBasis::values_of_label(std::span<const Integer> label) const {
  return apply(indicators(), false, label);
}

std::vector<IntegerMatrix> ModularBasis::powers() const {
  std::vector<IntegerMatrix> matrices(roots_.size());
  for (size_t j = 0; j < roots_.size(); ++j) {
    for (const Integer& root : roots_[j]) {
      std::vector<Integer>& row = matrices[j].emplace_back(1, 1);
      while (row.size() < roots_[j].size()) row.emplace_back(row.back() * root % modulus_);
    }
  }
  return matrices;
}

// f / (X - r), over its value at r.
std::vector<IntegerMatrix> ModularBasis::indicators() const {
  std::vector<IntegerMatrix> matrices(roots_.size());
  for (size_t j = 0; j < roots_.size(); ++j) {
    for (const Integer& root : roots_[j]) {
      std::vector<Integer>& row =
          matrices[j].emplace_back(pieces_[j].begin() + 1, pieces_[j].end());
      for (size_t e = row.size() - 1; e-- > 0;) row[e] += root * row[e + 1] % modulus_;
      const Integer scale = inverse_mod(evaluate(row, root, modulus_), modulus_);
      for (Integer& entry : row) entry = entry * scale % modulus_;
    }
  }
  return matrices;
}

std::vector<Integer> ModularBasis::apply(const std::vector<IntegerMatrix>& matrices,
                                         bool is_transposed,
                                         std::span<const Integer> vector) const {
  std::vector<Integer> reduced;
  for (const Integer& entry : vector) reduced.emplace_back(entry % modulus_);
  return along_pieces(std::move(reduced), pieces_, [&](size_t j, std::vector<Integer> line) {
    std::vector<Integer> image(line.size());
    for (size_t a = 0; a < line.size(); ++a) {
      for (size_t e = 0; e < line.size(); ++e) {
        const Integer& entry = is_transposed ? matrices[j][e][a] : matrices[j][a][e];
        mpz_addmul(image[a].get_mpz_t(), entry.get_mpz_t(), line[e].get_mpz_t());
      }
      mpz_mod(image[a].get_mpz_t(), image[a].get_mpz_t(), modulus_.get_mpz_t());
    }
    return image;
  });
}

}  // namespace cmcrt
