// shifted_power.h over one lane type: squarings with Barrett's division, by transforms.
#pragma once

#include "common/lanes/packed.h"
#include "common/lanes/transform.h"

namespace cmcrt {

template <class F>
class LanePower {
 public:
  static PowerKernel kernel() { return {F::kWideBits, F::kLanes, &LanePower::run}; }

 private:
  using Vec = typename F::Vec;
  using Pack = Packed<F>;

  /// All that belongs to one vector of primes.
  struct Channel {
    Transform<F> transform;
    Vec inverse{};  ///< 1 / (M_i N), as plain integers.
    Vec shift{};
    std::vector<Vec> matrix{};                 ///< Lifted twice, to multiply plain integers.
    std::vector<Vec> modulus{}, reciprocal{};  ///< Transformed, to sizes N / 2 and N.
    std::vector<Vec> power{}, square{}, work{};
  };

  explicit LanePower(const PowerProblem& problem)
      : system_(problem.system),
        n_(problem.reciprocal.size() / system_.size()),
        N_(2 * std::bit_ceil(n_)),
        digits_(Pack::kParts * (system_.size() + F::kLanes)) {
    for (size_t first = 0; first < system_.size(); first += F::kLanes) {
      prepare(channels_.emplace_back(Channel{Transform<F>(&system_.primes[first])}), first,
              problem);
    }
    for (const TransformPrime& prime : system_.primes) {
      reciprocals_.push_back(1 / static_cast<double>(prime.p));
    }
  }

  static std::vector<uint64_t> run(const PowerProblem& problem, const std::stop_token& stop) {
    LanePower self(problem);
    for (size_t bit = bit_length(problem.exponent) - 1; bit-- > 0;) {
      throw_if_stopped(stop);
      self.square(mpz_tstbit(problem.exponent.get_mpz_t(), bit) != 0);
    }
    std::vector<uint64_t> residues;
    for (size_t k = 0; k < self.n_; ++k) {
      for (const Channel& channel : self.channels_) {
        for (const uint64_t x : channel.transform.field().store(channel.power[k]))
          residues.push_back(x);
      }
    }
    return residues;
  }

  void prepare(Channel& channel, size_t first, const PowerProblem& problem) const {
    const F& field = channel.transform.field();
    const auto entry = [&](const std::vector<uint64_t>& table, size_t row) {
      return field.lift(F::raw(&table[row * system_.size() + first]));
    };
    const Vec scale = field.tabulate([&](uint64_t p) { return p - (p - 1) / N_; });
    channel.inverse = field.mul(F::raw(&system_.inverses[first]), scale);
    channel.shift = field.constant(int64_t{problem.shift});
    for (size_t i = 0; i <= system_.size(); ++i) {
      channel.matrix.push_back(field.lift(entry(system_.matrix, i)));
    }
    for (auto* buffer : {&channel.reciprocal, &channel.power, &channel.square, &channel.work}) {
      buffer->resize(N_);
    }
    channel.modulus.resize(N_ / 2);
    for (size_t k = 0; k <= n_; ++k) {
      // Doubled, so that its shorter transform too comes back multiplied by N.
      const Vec coefficient = entry(problem.modulus, k);
      Vec& folded = channel.modulus[k % (N_ / 2)];
      folded = field.add(folded, field.add(coefficient, coefficient));
      if (k < n_) channel.reciprocal[k] = entry(problem.reciprocal, k);
    }
    channel.transform.forward(channel.modulus.data(), N_ / 2);
    channel.transform.forward(channel.reciprocal.data(), N_);
    channel.power[0] = channel.shift;
    channel.power[1] = field.one();
  }

  /// Multiplies the n coefficients in a by the transform b, modulo X^size - 1.
  void convolve(Channel& channel, Vec* a, const Vec* b, size_t size) const {
    const F field = channel.transform.field();
    for (size_t k = n_; k < size; ++k) a[k] = Vec{};
    channel.transform.forward(a, size);
    for (size_t k = 0; k < size; ++k) a[k] = field.mul(a[k], b[k]);
    channel.transform.backward(a, size);
  }

  void square(bool then_multiply) {
    const auto slot = Transform<F>::slot;
    for (Channel& channel : channels_) {
      const F field = channel.transform.field();
      Vec* s = channel.power.data();
      convolve(channel, s, s, N_);
      for (size_t k = 0; k < N_; ++k) {
        channel.square[k] =
            then_multiply ? field.add(field.mul(s[slot(k, N_)], channel.shift), s[slot(k - 1, N_)])
                          : s[slot(k, N_)];
      }
    }
    reduce(&Channel::work, [&](const Channel& c, size_t k) { return c.square[n_ + k]; });
    for (Channel& c : channels_) convolve(c, c.work.data(), c.reciprocal.data(), N_);
    reduce(&Channel::power,
           [&](const Channel& c, size_t k) { return c.work[slot(n_ - 1 + k, N_)]; });
    // The quotient times f agrees with the square from X^n up, which undoes the wrap-around.
    for (Channel& c : channels_) convolve(c, c.power.data(), c.modulus.data(), N_ / 2);
    reduce(&Channel::work, [&](const Channel& c, size_t k) {
      const F& field = c.transform.field();
      return field.sub(field.add(c.square[k], c.square[k + N_ / 2]), c.power[slot(k, N_ / 2)]);
    });
    for (Channel& c : channels_) c.power.swap(c.work);
  }

  /// Writes source(channel, k) / N, reduced modulo q, for k < n.
  template <class Source>
  void reduce(std::vector<Vec> Channel::*target, Source source) {
    using Word = typename F::Word;
    const size_t size = system_.size(), stride = size + F::kLanes;
    Word* digits = digits_.data();
    for (size_t first = 0; first < n_; first += Pack::kParts) {
      const auto index = [&](unsigned part) { return std::min(first + part, n_ - 1); };
      for (size_t c = 0; c < channels_.size(); ++c) {
        const F& field = channels_[c].transform.field();
        CMCRT_UNROLL
        for (unsigned part = 0; part < Pack::kParts; ++part) {
          const Vec d = field.mul(source(channels_[c], index(part)), channels_[c].inverse);
          F::append(digits + part * stride + c * F::kLanes, field.canonical(d), F::kAllLanes);
        }
      }
      std::array<double, Pack::kParts> r{};
      for (size_t i = 0; i < size; ++i) {
        CMCRT_UNROLL
        for (unsigned part = 0; part < Pack::kParts; ++part) {
          r[part] += static_cast<double>(static_cast<int64_t>(digits[part * stride + i])) *
                     reciprocals_[i];
        }
      }
      for (unsigned part = 0; part < Pack::kParts; ++part) {
        digits[part * stride + size] = static_cast<Word>(std::floor(r[part] + 0.5));
      }
      const auto column = [&](size_t i) {
        return Pack::each([&](unsigned part) { return F::splat(digits[part * stride + i]); });
      };
      for (Channel& channel : channels_) {
        const Pack pack(channel.transform.field());
        const Vec* matrix = channel.matrix.data();
        auto sum = pack.product(column(0), matrix[0]);
        for (size_t i = 1; i <= size; ++i) pack.mac(sum, column(i), matrix[i]);
        const auto reduced = pack.reduce(sum);
        CMCRT_UNROLL
        for (unsigned part = 0; part < Pack::kParts; ++part)
          (channel.*target)[index(part)] = reduced[part];
      }
    }
  }

  const ResidueSystem& system_;
  size_t n_, N_;
  std::vector<Channel> channels_;
  std::vector<double> reciprocals_;
  std::vector<typename F::Word> digits_;  ///< For each part of a pack, the d_i and then r.
};

}  // namespace cmcrt
