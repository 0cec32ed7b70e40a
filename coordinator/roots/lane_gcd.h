// The gcd of root_kernel.h over one lane type: Euclid's algorithm without inversions, and above it
// the half-gcd (von zur Gathen and Gerhard, "Modern Computer Algebra", section 11.1).
#pragma once

#include "coordinator/roots/lane_residues.h"

namespace cmcrt {

template <class F>
class LaneGcd {
 public:
  static std::vector<uint64_t> run(const RootWork& work, const std::vector<uint64_t>& first,
                                   const std::vector<uint64_t>& second) {
    CMCRT_REQUIRE(first.size() > second.size());
    LaneGcd self(work);
    Pair pair{self.residues_.load(first, first.size() / work.system.size()),
              self.residues_.load(second, second.size() / work.system.size())};
    self.trim(pair[1], length(pair[1]));
    while (length(pair[1]) > 0) {
      const size_t size = length(pair[0]), gap = size - length(pair[1]);
      if (size <= kLongestPlain || gap > size / 3) {
        self.euclid(pair, size <= kLongestPlain ? size : gap, nullptr);
      } else {
        self.advance(self.half_gcd(pair, size / 3), pair);
      }
    }
    return self.residues_.store(pair[0], 0, length(pair[0]));
  }

 private:
  using Vec = typename F::Vec;
  using Polynomial = typename LaneResidues<F>::Polynomial;
  /// Two consecutive remainders, the first longer; or a column of a matrix.
  using Pair = std::array<Polynomial, 2>;
  using Matrix = std::array<Pair, 2>;  ///< By columns.

  // Both are set by BM_Root in bench/kernels.cpp.
  static constexpr size_t kLongestPlain = 100;
  static constexpr size_t kMostPlainFall = 16;

  explicit LaneGcd(const RootWork& work)
      : work_(work), residues_(work.system, work.team), factors_(residues_.zeros(3)) {}

  static size_t length(const Polynomial& f) { return f.front().size(); }
  static void resize(Polynomial& f, size_t size) {
    for (std::vector<Vec>& channel : f) channel.resize(size);
  }
  CMCRT_INLINE static Vec at(const Polynomial& f, size_t c, size_t k) {
    return k < f[c].size() ? f[c][k] : Vec{};
  }

  /// Keeps at most `size` coefficients, less the leading ones that are 0 modulo q.
  void trim(Polynomial& f, size_t size) const {
    size = std::min(size, length(f));
    while (size > 0 && work_.system.join(residues_.store(f, size - 1, 1)).front() == 0) --size;
    resize(f, size);
  }

  /// Divides until the next divisor would be more than `fall` shorter than the first of the pair
  /// was. The matrix, if any, takes the same steps.
  void euclid(Pair& pair, size_t fall, Matrix* matrix) {
    auto& [a, b] = pair;
    for (const size_t first = length(a); length(b) > 0 && length(b) + fall >= first;) {
      throw_if_stopped(work_.stop);
      while (length(a) >= length(b)) {
        // It cancels two coefficients, or one when the shift is 0.
        const size_t shift = length(a) - length(b), left = length(a) - (shift > 0 ? 2 : 1);
        find_factors(a, b);
        eliminate(pair, shift, left);
        trim(a, left);
        for (size_t j = 0; j < 2 && matrix != nullptr; ++j) {
          Pair& column = (*matrix)[j];
          eliminate(column, shift, std::max(length(column[0]), length(column[1]) + shift));
        }
      }
      a.swap(b);
      for (size_t j = 0; j < 2 && matrix != nullptr; ++j) (*matrix)[j][0].swap((*matrix)[j][1]);
    }
  }

  /// Those of b_0^2 a - (a_0 b_0 X + a_1 b_0 - a_0 b_1) X^(shift - 1) b, where the indices count
  /// from the leading coefficients. The last is not used when the shift is 0.
  void find_factors(const Polynomial& a, const Polynomial& b) {
    const size_t na = length(a), nb = length(b);
    residues_.reduce(factors_, 3, 1, [&](size_t c, size_t k) {
      const F& field = residues_.field(c);
      const Vec a0 = a[c][na - 1], b0 = b[c][nb - 1];
      if (k < 2) return field.mul(k == 0 ? b0 : field.neg(a0), b0);
      return field.sub(field.mul(a0, at(b, c, nb - 2)), field.mul(at(a, c, na - 2), b0));
    });
  }

  /// Replaces the first of the pair by `size` coefficients of that combination.
  void eliminate(Pair& pair, size_t shift, size_t size) {
    Polynomial& a = pair[0];
    const Polynomial& b = pair[1];
    resize(a, size);
    residues_.reduce(a, size, 1, [&](size_t c, size_t k) {
      const F& field = residues_.field(c);
      auto sum = field.product(factors_[c][0], a[c][k]);
      field.mac(sum, factors_[c][1], at(b, c, k - shift));
      if (shift > 0) field.mac(sum, factors_[c][2], at(b, c, k + 1 - shift));
      return field.reduce(sum);
    });
  }

  /// The matrix of euclid(whole, fall), which only the leading 2 fall + 1 coefficients decide. Its
  /// last entry is one longer than the first of the pair gets shorter.
  Matrix half_gcd(const Pair& whole, size_t fall) {
    const size_t dropped = length(whole[0]) - std::min(length(whole[0]), 2 * fall + 1);
    Pair pair{residues_.zeros(0), residues_.zeros(0)};
    for (size_t i = 0; i < 2; ++i) {
      for (size_t c = 0; c < residues_.channels(); ++c) {
        pair[i][c].reserve(length(whole[0]) - dropped);
        for (size_t k = dropped; k < length(whole[i]); ++k) pair[i][c].push_back(whole[i][c][k]);
      }
    }
    const size_t first = length(pair[0]);
    if (fall <= kMostPlainFall || first - length(pair[1]) > fall / 2) {
      // It stands for 1 / R, and a constant factor does not matter to a gcd.
      Polynomial one = residues_.zeros(1);
      for (size_t c = 0; c < one.size(); ++c) one[c][0] = residues_.field(c).one();
      Matrix matrix{Pair{one, residues_.zeros(0)}, Pair{residues_.zeros(0), one}};
      euclid(pair, fall, &matrix);
      return matrix;
    }
    Matrix matrix = half_gcd(pair, fall / 2);
    advance(matrix, pair);
    if (length(pair[1]) == 0 || length(pair[1]) + fall < first) return matrix;
    const Matrix later = half_gcd(pair, fall - (first - length(pair[0])));
    const size_t size = length(later[1][1]) + length(matrix[1][1]) - 1;
    const Matrix values = transformed(later, size);
    for (Pair& column : matrix) multiply(values, column, size, size);
    return matrix;
  }

  void advance(const Matrix& matrix, Pair& pair) {
    const size_t fall = length(matrix[1][1]) - 1, size = length(pair[0]) - fall;
    // The product is longer, but 0 modulo q from `size` up, so it may wrap round.
    const size_t room = std::min(length(pair[0]) + fall, std::bit_ceil(size));
    multiply(transformed(matrix, room), pair, room, size);
    trim(pair[1], size - 1);
  }

  /// Replaces the coefficients by the values for a product of that length, or one that wraps round
  /// at that power of 2.
  void transform(Polynomial& f, size_t room) {
    const size_t count = residues_.values_for(room), size = std::bit_ceil(count), old = length(f);
    resize(f, std::max(old, size));
    residues_.each_channel(count, [&](size_t c) {
      const F field = residues_.field(c);
      Vec* const a = f[c].data();
      for (size_t k = size; k < old; ++k) a[k % size] = field.add(a[k % size], a[k]);
      residues_.transform(c).forward(a, std::min(old, count), count);
      for (size_t k = 0; k < count; ++k) a[k] = field.reduce_small(a[k]);
    });
  }
  Matrix transformed(Matrix matrix, size_t room) {
    for (Pair& column : matrix) {
      for (Polynomial& entry : column) transform(entry, room);
    }
    return matrix;
  }

  /// Replaces the pair by `size` coefficients of the transformed matrix times it.
  void multiply(const Matrix& values, Pair& pair, size_t room, size_t size) {
    const size_t count = residues_.values_for(room);
    for (Polynomial& f : pair) transform(f, room);
    residues_.each_channel(count, [&](size_t c) {
      const F field = residues_.field(c);
      for (size_t k = 0; k < count; ++k) {
        const Vec x = pair[0][c][k], y = pair[1][c][k];
        for (size_t i = 0; i < 2; ++i) {
          auto sum = field.product(values[0][i][c][k], x);
          field.mac(sum, values[1][i][c][k], y);
          pair[i][c][k] = field.reduce(sum);
        }
      }
      for (Polynomial& f : pair) residues_.transform(c).backward(f[c].data(), count);
    });
    for (Polynomial& f : pair) {
      resize(f, size);
      residues_.reduce(f, size, std::bit_ceil(count), [&](size_t c, size_t k) { return f[c][k]; });
    }
  }

  const RootWork& work_;
  LaneResidues<F> residues_;
  Polynomial factors_;
};

}  // namespace cmcrt
