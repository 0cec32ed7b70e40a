// Polynomials over F_q in a residue system, with one transform prime in each lane.
#pragma once

#include "common/lanes/packed.h"
#include "common/lanes/transform.h"

namespace cmcrt {

/// Multiplies a polynomial whose last coefficient is 0 by X + shift, which adds one unit.
template <class F, class Vec = typename F::Vec>
CMCRT_INLINE void multiply_by_linear(const F& field, Vec* a, size_t length, const Vec& shift) {
  const auto factor = field.twiddle(shift);
  for (size_t k = length - 1; k > 0; --k) a[k] = field.plus(field.times(a[k], factor), a[k - 1]);
  a[0] = field.times(a[0], factor);
}

/// F is a Field::Lazy. A *channel* is one vector of primes.
template <class F>
class LaneResidues {
 public:
  using Vec = typename F::Vec;
  /// Entry [c][k] is coefficient k in channel c.
  using Polynomial = std::vector<std::vector<Vec>>;

  LaneResidues(const ResidueSystem& system, Team& team)
      : system_(system),
        team_(team),
        stride_(system.size() + F::kLanes),
        digits_(team.size(), std::vector<typename F::Word>(Pack::kParts * stride_ + kGap)) {
    for (size_t first = 0; first < system.size(); first += F::kLanes) {
      Channel& channel = channels_.emplace_back(&system.primes[first]);
      channel.inverse = F::raw(&system.inverses[first]);
      std::array<double, F::kLanes> fractions;
      for (unsigned i = 0; i < F::kLanes; ++i)
        fractions[i] = 1 / static_cast<double>(system.primes[first + i].p);
      std::memcpy(&channel.fractions, fractions.data(), sizeof fractions);
    }
    matrix_ = load(system.matrix, system.used + 1);
    for (size_t c = 0; c < channels(); ++c) {
      for (Vec& entry : matrix_[c]) entry = field(c).as_digit(field(c).lift(entry));
    }
  }

  [[nodiscard]] size_t channels() const { return channels_.size(); }
  [[nodiscard]] const F& field(size_t c) const { return channels_[c].transform.field(); }
  [[nodiscard]] const Packed<F>& pack(size_t c) const { return channels_[c].pack; }
  [[nodiscard]] const Transform<F>& transform(size_t c) const { return channels_[c].transform; }

  /// How many values of a transform hold a polynomial of this length. Prepares for that many.
  size_t values_for(size_t length) {
    const size_t count = truncated_size(length);
    for (Channel& channel : channels_) channel.transform.prepare(count);
    return count;
  }

  [[nodiscard]] Polynomial zeros(size_t length) const {
    return Polynomial(channels(), std::vector<Vec>(length));
  }

  /// From the form of ResidueSystem::split, padded with zeros to `length` coefficients.
  [[nodiscard]] Polynomial load(std::span<const uint64_t> residues, size_t length) const {
    const size_t size = system_.size();
    Polynomial f = zeros(length);
    for (size_t c = 0; c < channels(); ++c) {
      for (size_t k = 0; k < residues.size() / size; ++k)
        f[c][k] = field(c).lift(F::raw(&residues[k * size + c * F::kLanes]));
    }
    return f;
  }

  /// `count` coefficients from the given one, in the form of ResidueSystem::split.
  [[nodiscard]] std::vector<uint64_t> store(const Polynomial& f, size_t first, size_t count) const {
    std::vector<uint64_t> residues;
    residues.reserve(count * system_.size());
    for (size_t k = first; k < first + count; ++k) {
      for (size_t c = 0; c < channels(); ++c) {
        for (const uint64_t x : field(c).store(f[c][k])) residues.push_back(x);
      }
    }
    return residues;
  }

  /// Calls work(c) for each channel, on the team if the polynomials are as long as that.
  template <class Work>
  void each_channel(size_t length, Work work) const {
    share(length, [&](unsigned part, unsigned parts) {
      for (size_t c = part; c < channels(); c += parts) work(c);
    });
  }

  /// Sets coefficient k of the target to source(c, k) / scale, reduced modulo q, for k < count. The
  /// source has up to 16 units, and may read coefficient k of the target. `scale` is a power of 2.
  template <class Source>
  void reduce(Polynomial& target, size_t count, size_t scale, Source source) {
    if (scale != std::exchange(scale_, scale)) {
      for (Channel& channel : channels_) {
        const F& f = channel.transform.field();
        channel.factor = f.as_digit(f.mul(channel.inverse, channel.transform.reciprocal(scale)));
      }
    }
    const size_t packs = (count + Pack::kParts - 1) / Pack::kParts;
    share(count, [&](unsigned member, unsigned members) {
      typename F::Word* const digits = digits_[member].data();
      for (size_t i = packs * member / members; i < packs * (member + 1) / members; ++i) {
        const size_t first = i * Pack::kParts;
        typename F::Reals shares[Pack::kParts] = {};
        for (size_t c = 0; c < channels(); ++c) {
          const Channel& channel = channels_[c];
          const F& f = channel.transform.field();
          CMCRT_UNROLL
          for (unsigned part = 0; part < Pack::kParts; ++part) {
            const Vec digit =
                f.as_digit(f.mul(source(c, std::min(first + part, count - 1)), channel.factor));
            F::put(digits + part * stride_ + c * F::kLanes, digit);
            F::add_share(shares[part], digit, channel.fractions);
          }
        }
        CMCRT_UNROLL
        for (unsigned part = 0; part < Pack::kParts; ++part)
          F::put(digits + part * stride_ + system_.size(), F::nearest(F::total(shares[part])));
        combine(digits, target, first, count - 1);
      }
    });
  }

 private:
  using Pack = Packed<F>;
  /// Keeps the threads' words on different cache lines.
  static constexpr size_t kGap = 16;

  struct Channel {
    explicit Channel(const TransformPrime* primes) : transform(primes), pack(transform.field()) {}

    Transform<F> transform;
    Pack pack;
    Vec inverse{}, factor{};  ///< 1 / M_i, and that over the scale, as plain integers.
    typename F::Reals fractions{};
  };

  template <class Work>
  void share(size_t length, Work work) const {
    if (team_.size() == 1 || length * channels() < kLeastSharedVectors) return work(0, 1);
    team_.run([&](unsigned part) { work(part, team_.size()); });
  }

  /// The explicit CRT of the d_i and r, into a pack of coefficients that stops at `last`.
  void combine(const typename F::Word* digits, Polynomial& target, size_t first,
               size_t last) const {
    const size_t used = system_.used, stride = stride_;
    const auto column = [&](size_t i) {
      return Pack::each([&](unsigned part) { return F::splat(digits[part * stride + i]); });
    };
    for (size_t c = 0; c < channels(); ++c) {
      const Pack& pack = channels_[c].pack;
      const Vec* const matrix = matrix_[c].data();
      auto total = pack.zero();
      for (size_t i = 0; i < used;) {
        const bool is_first = i == 0;
        auto sum = pack.product(column(i), matrix[i]);
        for (const size_t end = std::min(used, i + Transform<F>::kDigitTerms - 1); ++i < end;)
          pack.mac(sum, column(i), matrix[i]);
        if (i == used) pack.mac(sum, column(system_.size()), matrix[used]);
        total = is_first ? pack.reduce(sum) : pack.add(total, pack.reduce(sum));
      }
      CMCRT_UNROLL
      for (unsigned part = 0; part < Pack::kParts; ++part)
        target[c][std::min(first + part, last)] = total[part];
    }
  }

  const ResidueSystem& system_;
  Team& team_;
  std::vector<Channel> channels_;
  Polynomial matrix_;  ///< Lifted twice, to multiply plain integers.
  size_t scale_ = 0, stride_;
  /// For each thread and each part of a pack, the d_i and then r.
  std::vector<std::vector<typename F::Word>> digits_;
};

}  // namespace cmcrt
