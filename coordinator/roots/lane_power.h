// The power of root_kernel.h over one lane type: squarings with Barrett's division, by transforms.
#pragma once

#include "common/lanes/transform.h"
#include "coordinator/roots/lane_residues.h"

namespace cmcrt {

template <class F>
class LanePower {
 public:
  static std::vector<uint64_t> run(const PowerProblem& problem, const std::stop_token& stop) {
    LanePower self(problem);
    for (size_t bit = bit_length(problem.exponent) - 1; bit-- > 0;) {
      throw_if_stopped(stop);
      self.square(mpz_tstbit(problem.exponent.get_mpz_t(), bit) != 0);
    }
    return self.residues_.store(self.power_, 0, self.n_);
  }

 private:
  using Vec = typename F::Vec;
  using Polynomial = typename LaneResidues<F>::Polynomial;

  explicit LanePower(const PowerProblem& problem)
      : n_(problem.reciprocal.size() / problem.system.size()),
        N_(2 * std::bit_ceil(n_)),
        residues_(problem.system, N_),
        modulus_(residues_.load(problem.modulus, N_ / 2 + 1)),
        reciprocal_(residues_.load(problem.reciprocal, N_)),
        power_(residues_.load({}, N_)),
        square_(power_),
        work_(power_) {
    for (size_t c = 0; c < residues_.channels(); ++c) {
      const F& field = residues_.field(c);
      Transform<F>& transform = transforms_.emplace_back(&problem.system.primes[c * F::kLanes]);
      modulus_[c][0] = field.add(modulus_[c][0], modulus_[c][N_ / 2]);
      // Doubled, so that its shorter transform too comes back multiplied by N.
      for (Vec& coefficient : modulus_[c]) coefficient = field.add(coefficient, coefficient);
      transform.forward(modulus_[c].data(), N_ / 2);
      transform.forward(reciprocal_[c].data(), N_);
      shifts_.push_back(field.constant(problem.shift));
      power_[c][0] = shifts_[c];
      power_[c][1] = field.one();
    }
  }

  /// Multiplies the n coefficients of f by the transformed g, modulo X^size - 1.
  void convolve(Polynomial& f, const Polynomial& g, size_t size) {
    for (size_t c = 0; c < f.size(); ++c) {
      const F field = residues_.field(c);
      Vec* a = f[c].data();
      const Vec* b = g[c].data();
      for (size_t k = n_; k < size; ++k) a[k] = Vec{};
      transforms_[c].forward(a, size);
      for (size_t k = 0; k < size; ++k) a[k] = field.mul(a[k], b[k]);
      transforms_[c].backward(a, size);
    }
  }

  void square(bool then_multiply) {
    const size_t n = n_, N = N_;
    const auto at = [](const Polynomial& f, size_t c, size_t k, size_t size) {
      return f[c][Transform<F>::slot(k, size)];
    };
    convolve(power_, power_, N);
    for (size_t c = 0; c < power_.size(); ++c) {
      const F field = residues_.field(c);
      for (size_t k = 0; k < n + N / 2; ++k) {
        const Vec s = at(power_, c, k, N);
        square_[c][k] =
            then_multiply ? field.add(field.mul(s, shifts_[c]), at(power_, c, k - 1, N)) : s;
      }
    }
    residues_.reduce(work_, n, [&](size_t c, size_t k) { return square_[c][n + k]; });
    convolve(work_, reciprocal_, N);
    residues_.reduce(power_, n, [&](size_t c, size_t k) { return at(work_, c, n - 1 + k, N); });
    // The quotient times f agrees with the square from X^n up, which undoes the wrap-around.
    convolve(power_, modulus_, N / 2);
    residues_.reduce(work_, n, [&](size_t c, size_t k) {
      const F& field = residues_.field(c);
      return field.sub(field.add(square_[c][k], square_[c][k + N / 2]), at(power_, c, k, N / 2));
    });
    power_.swap(work_);
  }

  size_t n_, N_;
  LaneResidues<F> residues_;
  Polynomial modulus_, reciprocal_;  ///< Transformed, to sizes N / 2 and N.
  Polynomial power_, square_, work_;
  std::vector<Transform<F>> transforms_;
  std::vector<Vec> shifts_;
};

}  // namespace cmcrt
