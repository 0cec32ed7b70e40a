#include "coordinator/subfield/multiplier.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>

namespace cmcrt {
namespace {

/// A round aims at sizes of about 2^this at most, beyond those that it begins with.
constexpr int kFirstRoundBits = 4;

/// X^e modulo f.
std::vector<Integer> power_of_root(const Piece& f, size_t e) {
  std::vector<Integer> power(f.size() + e);
  power[e] = 1;
  for (size_t n = f.size() - 1; e >= n; --e) {
    for (size_t i = 0; i < n; ++i) power[e - n + i] -= power[e] * f[i];
  }
  power.resize(f.size() - 1);
  return power;
}

/// The span of the basis elements whose exponent is odd at all of some even pieces and at no other,
/// or at none. As even pieces are polynomials in X^2, it is a ring.
class Subring {
 public:
  /// Bit j of `odd` stands for piece j.
  Subring(std::span<const Piece> pieces, const Embedding& embedding, unsigned odd)
      : bits_(embedding.bits) {
    std::vector<uint32_t> orders;
    for (const Piece& f : pieces) orders.push_back(f.size() - 1);
    const std::vector<Element> tuples = AbelianGroup(orders).elements();
    std::vector<Element> exponents, seen;
    std::map<Element, size_t> views;
    for (size_t code = 0; code < tuples.size(); ++code) {
      const Element& x = tuples[code];
      unsigned parities = 0;
      // Adding n / 2 to a coordinate negates its root, and the ring sees only the product of signs.
      Element view(x.size() + 1);
      for (size_t j = 0; j < x.size(); ++j) {
        parities |= orders[j] % 2 == 0 ? x[j] % 2 << j : 0;
        view[j] = orders[j] == 3 ? x[j] : x[j] % (orders[j] / 2);
        view.back() ^= (odd >> j) % 2 * (2 * x[j] / orders[j]);
      }
      if (parities == 0 || parities == odd) codes_.push_back(code), exponents.push_back(x);
      const auto [entry, is_new] = views.emplace(view, views.size());
      if (is_new) seen.push_back(x);
      conjugates_.push_back(entry->second);
    }
    tabulate_products(pieces, exponents);
    tabulate_values(embedding, exponents, seen);
  }

  [[nodiscard]] size_t dimension() const { return codes_.size(); }
  /// Of its basis, in that of the field.
  [[nodiscard]] const std::vector<size_t>& codes() const { return codes_; }
  /// For each orbit, which of its dimension() conjugates an element has there.
  [[nodiscard]] const std::vector<size_t>& conjugates() const { return conjugates_; }

  [[nodiscard]] std::vector<Integer> square(const std::vector<Integer>& x) const {
    std::vector<Integer> result(x.size());
    for (size_t i = 0; i < x.size(); ++i) {
      for (size_t j = 0; j <= i; ++j) {
        const Integer product = x[i] * x[j] << (i == j ? 0 : 1);
        for (const auto& [e, coefficient] : products_[i * x.size() + j])
          mpz_addmul(result[e].get_mpz_t(), product.get_mpz_t(), coefficient.get_mpz_t());
      }
    }
    return result;
  }

  /// Column j is x times basis element j.
  [[nodiscard]] IntegerMatrix matrix(const std::vector<Integer>& x) const {
    IntegerMatrix A(x.size(), std::vector<Integer>(x.size()));
    for (size_t i = 0; i < products_.size(); ++i) {
      for (const auto& [e, coefficient] : products_[i])
        mpz_addmul(A[e][i % x.size()].get_mpz_t(), x[i / x.size()].get_mpz_t(),
                   coefficient.get_mpz_t());
    }
    return A;
  }

  /// lg of one conjugate of a short x.
  [[nodiscard]] double size(const std::vector<Integer>& x, size_t conjugate) const {
    FixedComplex sum;
    for (size_t e = 0; e < x.size(); ++e) sum += times(values_[e][conjugate], {x[e], 0}, 0);
    return lg_size(sum, bits_);
  }

  /// Takes a row of coefficients to its conjugates, each times 2^shift, as integers. The real plus
  /// the imaginary part stands for each, which keeps the length of a conjugate pair.
  [[nodiscard]] IntegerMatrix embedding(std::span<const long> shifts) const {
    const long least = std::ranges::min(shifts);
    IntegerMatrix A(dimension());
    for (size_t e = 0; e < A.size(); ++e) {
      for (size_t c = 0; c < A.size(); ++c) {
        const FixedComplex& z = values_[e][c];
        A[e].emplace_back((z.re + z.im) << (shifts[c] - least) >> (bits_ - precision_));
      }
    }
    return A;
  }

 private:
  void tabulate_products(std::span<const Piece> pieces, const std::vector<Element>& exponents) {
    std::vector<IntegerMatrix> powers(pieces.size());
    for (size_t j = 0; j < pieces.size(); ++j) {
      for (size_t e = 0; e < 2 * pieces[j].size() - 3; ++e)
        powers[j].push_back(power_of_root(pieces[j], e));
    }
    for (const Element& x : exponents) {
      for (const Element& y : exponents) {
        auto& terms = products_.emplace_back();
        for (size_t e = 0; e < exponents.size(); ++e) {
          Integer coefficient = 1;
          for (size_t j = 0; j < x.size() && coefficient != 0; ++j)
            coefficient *= powers[j][x[j] + y[j]][exponents[e][j]];
          if (coefficient != 0) terms.emplace_back(e, std::move(coefficient));
        }
      }
    }
  }

  void tabulate_values(const Embedding& embedding, const std::vector<Element>& exponents,
                       const std::vector<Element>& orbits) {
    for (const Element& exponent : exponents) {
      std::vector<FixedComplex>& row = values_.emplace_back();
      for (const Element& orbit : orbits) {
        FixedComplex& z = row.emplace_back(FixedComplex{Integer(1) << bits_, 0});
        for (size_t j = 0; j < orbit.size(); ++j) {
          for (uint32_t e = 0; e < exponent[j]; ++e)
            z = times(z, embedding.roots[j][orbit[j]], bits_);
        }
        precision_ = std::max(precision_, std::max(z.length(), bits_) - bits_ + 32);
      }
    }
  }

  size_t bits_;           ///< After the point, in values_.
  size_t precision_ = 0;  ///< As many as lattice reduction needs of them.
  std::vector<size_t> codes_, conjugates_;
  /// The terms of the product of each pair of basis elements.
  std::vector<std::vector<std::pair<size_t, Integer>>> products_;
  std::vector<std::vector<FixedComplex>> values_;  ///< By basis element, and then by conjugate.
};

/// An element of a subring, which keeps a small norm however large its coefficients grow.
struct Factor {
  std::vector<Integer> coefficients;
  Integer norm = 1;
  std::vector<double> sizes;  ///< lg of its conjugates.

  void square(const Subring& ring) {
    coefficients = ring.square(coefficients);
    norm *= norm;
    for (double& size : sizes) size *= 2;
  }

  /// Multiplies it by the b / norm that keeps it in the ring and brings it lowest against the aim.
  void steer(const Subring& ring, std::span<const double> aim) {
    const size_t n = ring.dimension();
    std::vector<Integer> reduced;
    std::vector<long> excess;
    for (size_t i = 0; i < n; ++i) {
      reduced.push_back(residue(coefficients[i], norm));
      excess.push_back(std::lround(sizes[i] - aim[i]));
    }
    const std::vector<Integer> b =
        reduced_basis(kernel_modulo(ring.matrix(reduced), norm), ring.embedding(excess)).front();
    const IntegerMatrix times_b = ring.matrix(b);
    std::vector<Integer> product(n);
    for (size_t i = 0; i < n; ++i) {
      for (size_t j = 0; j < n; ++j)
        mpz_addmul(product[i].get_mpz_t(), times_b[i][j].get_mpz_t(), coefficients[j].get_mpz_t());
      product[i] /= norm;
      sizes[i] += ring.size(b, i) - lg_size({norm, 0}, 0);
    }
    coefficients = std::move(product);
    norm = abs(determinant(times_b)) / integer_power(norm, n - 1);
  }
};

/// Each round squares the element, which doubles its sizes, and then corrects them.
Factor balanced(const Subring& ring, std::span<const double> target, const std::stop_token& stop) {
  const size_t n = ring.dimension();
  Factor g{identity_matrix(n).front(), 1, std::vector<double>(n)};
  const auto [least, most] = std::ranges::minmax(target);
  const int bits = std::bit_width(static_cast<uint64_t>(std::max(most, -least)));
  for (int rounds = bits - kFirstRoundBits; rounds-- > 0;) {
    throw_if_stopped(stop);
    std::vector<double> aim;
    for (const double size : target) aim.push_back(std::ldexp(size, -rounds));
    g.square(ring);
    g.steer(ring, aim);
  }
  return g;
}

}  // namespace

Multiplier::Multiplier(std::span<const Piece> pieces, const Embedding& embedding,
                       std::vector<double> target, const std::stop_token& stop)
    : sizes_(target.size()) {
  const size_t m = target.size();
  unsigned even = 0;
  for (size_t j = 0; j < pieces.size(); ++j) even |= pieces[j].size() % 2 << j;
  // Each non-empty set of the even pieces; or the empty set, if there are none.
  unsigned odd = even;
  do {
    const Subring ring(pieces, embedding, odd);
    const std::vector<size_t>& conjugates = ring.conjugates();
    std::vector<double> mean(ring.dimension());
    for (size_t i = 0; i < m; ++i)
      mean[conjugates[i]] += target[i] * static_cast<double>(mean.size()) / static_cast<double>(m);
    Factor g = balanced(ring, mean, stop);
    for (size_t i = 0; i < m; ++i) {
      target[i] -= mean[conjugates[i]];
      sizes_[i] += g.sizes[conjugates[i]];
    }
    std::vector<Integer>& factor = factors_.emplace_back(m);
    for (size_t e = 0; e < mean.size(); ++e) factor[ring.codes()[e]] = std::move(g.coefficients[e]);
    norms_.push_back(std::move(g.norm));
    odd = (odd - 1) & even;
  } while (odd != 0);
}

std::vector<Integer> Multiplier::values(const ModularBasis& basis) const {
  std::vector<Integer> product(sizes_.size(), 1);
  for (const std::vector<Integer>& factor : factors_) {
    const std::vector<Integer> own = basis.values(factor);
    for (size_t i = 0; i < own.size(); ++i) product[i] = product[i] * own[i] % basis.modulus();
  }
  return product;
}

}  // namespace cmcrt
