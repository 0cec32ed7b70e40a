// The power of root_kernel.h over one lane type: squarings with Barrett's division, by transforms.
#pragma once

#include "coordinator/roots/lane_short_power.h"

namespace cmcrt {

template <class F>
class LanePower {
 public:
  LanePower(const RootWork& work, const PowerProblem& problem)
      : n_(problem.modulus.size() / work.system.size() - 1),
        N_(2 * std::bit_ceil(n_)),
        residues_(work.system, work.team),
        count_(residues_.values_for(2 * n_ - 1)),
        modulus_(residues_.load(problem.modulus, N_ / 2 + 1)),
        reciprocal_(residues_.zeros(N_)),
        power_(reciprocal_),
        square_(reciprocal_),
        work_(reciprocal_) {
    find_reciprocal();
    const Polynomial linear = residues_.linear(problem.shift, 2);
    for (size_t c = 0; c < residues_.channels(); ++c) {
      const F& field = residues_.field(c);
      modulus_[c][0] = field.add(modulus_[c][0], modulus_[c][N_ / 2]);
      // Doubled, so that its shorter transform too comes back multiplied by N.
      for (Vec& coefficient : modulus_[c]) coefficient = field.add(coefficient, coefficient);
      to_factor(modulus_, c, N_ / 2, N_ / 2);
      to_factor(reciprocal_, c, n_, count_);
      shifts_.push_back(field.constant(problem.shift));
      for (size_t k = 0; k < n_; ++k) power_[c][k] = k < 2 ? linear[c][k] : Vec{};
    }
  }

  void square(bool then_multiply) {
    const size_t n = n_, N = N_;
    power_.swap(square_);
    residues_.each_channel(count_, [&](size_t c) {
      const F field = residues_.field(c);
      Vec* const a = square_[c].data();
      residues_.transform(c).forward(a, n, count_);
      for (size_t k = 0; k < count_; ++k) {
        const Vec value = field.reduce_small(a[k]);
        a[k] = field.mul(value, value);
      }
      residues_.transform(c).backward(a, count_);
      a[2 * n - 1] = Vec{};
      if (then_multiply) multiply_by_linear(field, a, 2 * n, shifts_[c]);
    });
    residues_.reduce(work_, n, N, [&](size_t c, size_t k) { return square_[c][n + k]; });
    convolve(work_, n, reciprocal_, count_);
    residues_.reduce(power_, n, N, [&](size_t c, size_t k) { return work_[c][n - 1 + k]; });
    // The quotient times f agrees with the square from X^n up, which undoes the wrap-around.
    convolve(power_, n, modulus_, N / 2);
    residues_.reduce(power_, n, N, [&](size_t c, size_t k) {
      const F& field = residues_.field(c);
      const Vec rest = field.template minus<4>(square_[c][k], power_[c][k]);
      return k + N / 2 < 2 * n ? field.plus(rest, square_[c][k + N / 2]) : rest;
    });
  }

  [[nodiscard]] std::vector<uint64_t> result() const { return residues_.store(power_, 0, n_); }

 private:
  using Vec = typename F::Vec;
  using Polynomial = typename LaneResidues<F>::Polynomial;

  /// Replaces the coefficients of one channel by tight values.
  void to_factor(Polynomial& f, size_t c, size_t length, size_t count) const {
    const F field = residues_.field(c);
    Vec* const a = f[c].data();
    residues_.transform(c).forward(a, length, count);
    for (size_t k = 0; k < count; ++k) a[k] = field.reduce_small(a[k]);
  }

  /// Multiplies that many coefficients of f by the factor g.
  void convolve(Polynomial& f, size_t length, const Polynomial& g, size_t count) const {
    residues_.each_channel(count, [&](size_t c) {
      const F field = residues_.field(c);
      Vec* const a = f[c].data();
      const Vec* const b = g[c].data();
      residues_.transform(c).forward(a, length, count);
      for (size_t k = 0; k < count; ++k) a[k] = field.mul(a[k], b[k]);
      residues_.transform(c).backward(a, count);
    });
  }

  /// The quotient of X^(2n - 1) by f is the inverse series g of f reversed, reversed. Newton's
  /// iteration finds g: where f g = 1 + X^known e, the next coefficients are those of -g e.
  void find_reciprocal() {
    Polynomial& g = reciprocal_;
    for (size_t c = 0; c < g.size(); ++c) g[c][0] = modulus_[c][n_];
    for (size_t known = 1, halvings = std::bit_width(n_ - 1); halvings-- > 0;) {
      const size_t wanted = ((n_ - 1) >> halvings) + 1, more = wanted - known;
      const size_t size = std::bit_ceil(wanted);  // What wraps round falls below X^known.
      for (size_t c = 0; c < g.size(); ++c) {
        for (size_t k = 0; k < known; ++k) square_[c][k] = g[c][k];
        for (size_t k = 0; k < wanted; ++k) work_[c][k] = modulus_[c][n_ - k];
        to_factor(square_, c, known, size);
      }
      convolve(work_, wanted, square_, size);
      residues_.reduce(power_, more, size, [&](size_t c, size_t k) { return work_[c][known + k]; });
      convolve(power_, more, square_, size);
      residues_.reduce(work_, more, size, [&](size_t c, size_t k) { return power_[c][k]; });
      for (size_t c = 0; c < g.size(); ++c) {
        for (size_t k = 0; k < more; ++k) g[c][known + k] = residues_.field(c).neg(work_[c][k]);
      }
      known = wanted;
    }
    for (size_t c = 0; c < g.size(); ++c) {
      for (size_t k = 0; 2 * k + 1 < n_; ++k) std::swap(g[c][k], g[c][n_ - 1 - k]);
    }
  }

  size_t n_, N_;
  LaneResidues<F> residues_;
  size_t count_;
  Polynomial modulus_, reciprocal_;  ///< In the end, as factors of N / 2 and count_ values.
  Polynomial power_, square_, work_;
  std::vector<Vec> shifts_;
};

template <class F>
std::vector<uint64_t> lane_power(const RootWork& work, const PowerProblem& problem) {
  const size_t n = problem.modulus.size() / work.system.size() - 1;
  const size_t bits = bit_length(problem.exponent);
  const auto run = [&](auto&& power) {
    for (size_t bit = bits - 1; bit-- > 0;) {
      throw_if_stopped(work.stop);
      power.square(mpz_tstbit(problem.exponent.get_mpz_t(), bit) != 0);
    }
    return power.result();
  };
  // Its table costs as much as n / 2 squarings.
  if (n <= kLongestShortPower && n <= bits / 2) return run(LaneShortPower<F>(work, problem));
  return run(LanePower<F>(work, problem));
}

}  // namespace cmcrt
