// Polynomials over F_q in a residue system, with one transform prime in each lane.
#pragma once

#include "coordinator/roots/lane_reduction.h"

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
  using Polynomial = typename LaneReduction<F>::Polynomial;

  LaneResidues(const ResidueSystem& system, Team& team)
      : system_(system),
        team_(team),
        transforms_(transforms_of(system)),
        reduction_(system, transforms_),
        digits_(team.size(), std::vector<typename F::Word>(reduction_.scratch_size() + kGap)) {}

  [[nodiscard]] size_t channels() const { return transforms_.size(); }
  [[nodiscard]] const F& field(size_t c) const { return transforms_[c].field(); }
  [[nodiscard]] const Transform<F>& transform(size_t c) const { return transforms_[c]; }

  /// How many values of a transform hold a polynomial of this length. Prepares for that many.
  size_t values_for(size_t length) {
    const size_t count = truncated_size(length);
    for (Transform<F>& each : transforms_) each.prepare(count);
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

  /// X + shift, padded with zeros to `length` >= 2 coefficients.
  [[nodiscard]] Polynomial linear(uint32_t shift, size_t length) const {
    return load(system_.split(std::array<Integer, 2>{shift, 1}), length);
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

  /// A number below the size of the team. Channels with the same number never run at once.
  [[nodiscard]] size_t member_for(size_t c) const { return c % team_.size(); }

  /// Sets coefficient k of the target to source(c, k) / scale, reduced modulo q, for k < count. The
  /// source is a sum of products of two elements. It has up to 16 units, and may read coefficient k
  /// of the target. `scale` is a power of 2.
  template <class Source>
  void reduce(Polynomial& target, size_t count, size_t scale, Source source) {
    if (scale != std::exchange(scale_, scale)) {
      for (size_t c = 0; c < channels(); ++c)
        reduction_.set_scale(c, transform(c).reciprocal(scale));
    }
    constexpr size_t kParts = F::kPack, kBlock = LaneReduction<F>::kBlock;
    const size_t packs = (count + kParts - 1) / kParts;
    share(count, [&](unsigned member, unsigned members) {
      const size_t end = std::min(count, packs * (member + 1) / members * kParts);
      for (size_t k = packs * member / members * kParts; k < end; k += kBlock)
        reduction_.reduce(target, k, std::min(kBlock, end - k), digits_[member].data(), source);
    });
  }

 private:
  /// Keeps the threads' words on different cache lines.
  static constexpr size_t kGap = 16;

  static std::vector<Transform<F>> transforms_of(const ResidueSystem& system) {
    std::vector<Transform<F>> transforms;
    transforms.reserve(system.size() / F::kLanes);
    for (size_t first = 0; first < system.size(); first += F::kLanes)
      transforms.emplace_back(&system.primes[first]);
    return transforms;
  }

  template <class Work>
  void share(size_t length, Work work) const {
    if (team_.size() == 1 || length * channels() < kLeastSharedVectors) return work(0, 1);
    team_.run([&](unsigned part) { work(part, team_.size()); });
  }

  const ResidueSystem& system_;
  Team& team_;
  std::vector<Transform<F>> transforms_;
  LaneReduction<F> reduction_;
  size_t scale_ = 0;
  std::vector<std::vector<typename F::Word>> digits_;  ///< For each thread.
};

}  // namespace cmcrt
