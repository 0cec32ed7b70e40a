// The Graeffe steps of root_kernel.h over one lane type. With Q(Y) = Q_0(Z) + Y Q_1(Z) for Z = Y^2,
// and A likewise, multiplying both by Q(-Y) takes a fraction A / Q = sum c / (Y - y) to
//
//   (A_1 Q_0 - A_0 Q_1)   / (Q_0^2 - Z Q_1^2) = sum c / (Z - y^2)      for a bit that is 0, or
//   (A_0 Q_0 - Z A_1 Q_1) / (Q_0^2 - Z Q_1^2) = sum c y / (Z - y^2)    for a bit that is 1.
//
// This is the step of Bostan and Mori, "A simple and fast algorithm for computing the N-th term of
// a linearly recurrent sequence". For degree n it transforms 6n values and reduces 2n, where a
// squaring in lane_power.h transforms at least 10n and reduces 3n.
#pragma once

#include "coordinator/roots/lane_residues.h"

namespace cmcrt {

template <class F>
class LaneGraeffe {
 public:
  static ResidueFraction run(const RootWork& work, const ResidueFraction& fraction,
                             const Integer& exponent, size_t steps) {
    LaneGraeffe self(work, fraction);
    for (size_t bit = 0; bit < steps; ++bit) {
      throw_if_stopped(work.stop);
      self.step(mpz_tstbit(exponent.get_mpz_t(), bit) != 0);
    }
    return {self.residues_.store(self.A_, 0, self.n_),
            self.residues_.store(self.Q_, 0, self.n_ + 1)};
  }

 private:
  using Vec = typename F::Vec;
  using Polynomial = typename LaneResidues<F>::Polynomial;

  LaneGraeffe(const RootWork& work, const ResidueFraction& fraction)
      : n_(fraction.denominator.size() / work.system.size() - 1),
        residues_(work.system, work.team),
        count_(residues_.values_for(n_ + 1)),
        size_(std::bit_ceil(count_)),
        A_(residues_.load(fraction.numerator, size_)),
        Q_(residues_.load(fraction.denominator, size_)),
        minus_Z_(residues_.zeros(size_)),
        odd_parts_(std::min<size_t>(work.team.size(), residues_.channels()),
                   std::vector<Vec>(2 * size_)) {
    for (size_t c = 0; c < residues_.channels(); ++c) {
      const F& field = residues_.field(c);
      Vec* const values = minus_Z_[c].data();
      values[1] = field.neg(field.one());
      residues_.transform(c).forward(values, 2, count_);
      for (size_t k = 0; k < count_; ++k) values[k] = field.reduce_small(values[k]);
    }
  }

  void step(bool bit) {
    residues_.each_channel(2 * count_, [&](size_t c) { multiply_channel(c, bit); });
    residues_.reduce(A_, n_, size_, [&](size_t c, size_t k) { return A_[c][k]; });
    residues_.reduce(Q_, n_ + 1, size_, [&](size_t c, size_t k) { return Q_[c][k]; });
  }

  /// Replaces that many coefficients by the values of their even part, and finds those of the odd.
  void transform_parts(size_t c, Vec* f, size_t length, Vec* odd) const {
    for (size_t k = 0; 2 * k + 1 < length; ++k) {
      odd[k] = f[2 * k + 1];
      f[k] = f[2 * k];
    }
    if (length % 2 != 0) f[length / 2] = f[length - 1];
    residues_.transform(c).forward(f, (length + 1) / 2, count_);
    residues_.transform(c).forward(odd, length / 2, count_);
  }

  void multiply_channel(size_t c, bool bit) {
    const F field = residues_.field(c);
    const size_t count = count_;
    Vec* const A = A_[c].data();
    Vec* const Q = Q_[c].data();
    Vec* const odd_A = odd_parts_[residues_.member_for(c)].data();
    Vec* const odd_Q = odd_A + size_;
    const Vec* const minus_Z = minus_Z_[c].data();
    transform_parts(c, A, n_, odd_A);
    transform_parts(c, Q, n_ + 1, odd_Q);
    for (size_t k = 0; k < count; ++k) {
      const Vec A0 = field.reduce_small(A[k]), A1 = field.reduce_small(odd_A[k]);
      const Vec Q0 = field.reduce_small(Q[k]), Q1 = field.reduce_small(odd_Q[k]);
      const Vec minus_Z_Q1 = field.mul(Q1, minus_Z[k]);
      A[k] = bit ? two_products(field, A0, Q0, A1, minus_Z_Q1)
                 : two_products(field, A1, Q0, A0, field.template minus<1>(Vec{}, Q1));
      Q[k] = two_products(field, Q0, Q0, Q1, minus_Z_Q1);
    }
    residues_.transform(c).backward(Q, count);
    residues_.transform(c).backward(A, count);
  }

  /// a b + c d.
  CMCRT_INLINE static Vec two_products(const F& field, const Vec& a, const Vec& b, const Vec& c,
                                       const Vec& d) {
    auto sum = field.product(a, b);
    field.mac(sum, c, d);
    return field.reduce(sum);
  }

  size_t n_;
  LaneResidues<F> residues_;
  size_t count_, size_;  ///< The values of a transform, and its room.
  Polynomial A_, Q_;
  Polynomial minus_Z_;                       ///< As values.
  std::vector<std::vector<Vec>> odd_parts_;  ///< For each thread, those of A and Q in one channel.
};

}  // namespace cmcrt
