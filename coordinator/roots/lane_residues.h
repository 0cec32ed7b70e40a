// Polynomials over F_q in a residue system, with one transform prime in each lane.
#pragma once

#include "common/lanes/field.h"
#include "common/lanes/packed.h"

namespace cmcrt {

template <class F>
class LaneResidues {
 public:
  using Vec = typename F::Vec;
  /// Entry [c][k] is coefficient k in channel c, which is one vector of primes.
  using Polynomial = std::vector<std::vector<Vec>>;

  /// reduce will divide by `scale`, a power of 2.
  LaneResidues(const ResidueSystem& system, size_t scale)
      : size_(system.size()), digits_(Pack::kParts * (size_ + F::kLanes)) {
    for (size_t first = 0; first < size_; first += F::kLanes) {
      typename F::Integers primes;
      for (unsigned i = 0; i < F::kLanes; ++i) {
        primes[i] = system.primes[first + i].p;
        reciprocals_.push_back(1 / static_cast<double>(primes[i]));
      }
      const F& field = fields_.emplace_back(primes, kMostTerms);
      const Vec unscale = field.tabulate([&](uint64_t p) { return p - (p - 1) / scale; });
      inverses_.push_back(field.mul(F::raw(&system.inverses[first]), unscale));
    }
    matrix_ = load(system.matrix, size_ + 1);
    for (size_t c = 0; c < channels(); ++c) {
      for (Vec& entry : matrix_[c]) entry = fields_[c].lift(entry);
    }
  }

  [[nodiscard]] size_t channels() const { return fields_.size(); }
  [[nodiscard]] const F& field(size_t c) const { return fields_[c]; }

  /// From the form of ResidueSystem::split, padded with zeros to `length` coefficients.
  [[nodiscard]] Polynomial load(std::span<const uint64_t> residues, size_t length) const {
    Polynomial f(channels());
    for (size_t c = 0; c < channels(); ++c) {
      f[c].resize(length);
      for (size_t k = 0; k < residues.size() / size_; ++k)
        f[c][k] = fields_[c].lift(F::raw(&residues[k * size_ + c * F::kLanes]));
    }
    return f;
  }

  /// `count` coefficients from the given one.
  [[nodiscard]] std::vector<uint64_t> store(const Polynomial& f, size_t first, size_t count) const {
    std::vector<uint64_t> residues;
    residues.reserve(count * size_);
    for (size_t k = first; k < first + count; ++k) {
      for (size_t c = 0; c < channels(); ++c) {
        for (const uint64_t x : fields_[c].store(f[c][k])) residues.push_back(x);
      }
    }
    return residues;
  }

  /// Sets coefficient k of the target to source(c, k) / scale, reduced modulo q, for k < count. The
  /// source may read coefficient k of the target.
  template <class Source>
  void reduce(Polynomial& target, size_t count, Source source) {
    const size_t stride = size_ + F::kLanes;
    typename F::Word* digits = digits_.data();
    for (size_t first = 0; first < count; first += Pack::kParts) {
      const auto index = [&](unsigned part) { return std::min(first + part, count - 1); };
      for (size_t c = 0; c < channels(); ++c) {
        const F& field = fields_[c];
        CMCRT_UNROLL
        for (unsigned part = 0; part < Pack::kParts; ++part) {
          F::put(digits + part * stride + c * F::kLanes,
                 field.canonical(field.mul(source(c, index(part)), inverses_[c])));
        }
      }
      combine(target, first, count - 1);
    }
  }

 private:
  using Pack = Packed<F>;

  /// The explicit CRT of digits_, into a pack of coefficients that stops at `last`.
  void combine(Polynomial& target, size_t first, size_t last) {
    const size_t size = size_, stride = size + F::kLanes;
    typename F::Word* digits = digits_.data();
    std::array<double, Pack::kParts> r{};
    for (size_t i = 0; i < size; ++i) {
      CMCRT_UNROLL
      for (unsigned part = 0; part < Pack::kParts; ++part) {
        r[part] +=
            static_cast<double>(static_cast<int64_t>(digits[part * stride + i])) * reciprocals_[i];
      }
    }
    for (unsigned part = 0; part < Pack::kParts; ++part) {
      digits[part * stride + size] = static_cast<typename F::Word>(std::floor(r[part] + 0.5));
    }
    const auto column = [&](size_t i) {
      return Pack::each([&](unsigned part) { return F::splat(digits[part * stride + i]); });
    };
    for (size_t c = 0; c < channels(); ++c) {
      const Pack pack(fields_[c]);
      const Vec* matrix = matrix_[c].data();
      auto sum = pack.product(column(0), matrix[0]);
      for (size_t i = 1; i <= size; ++i) pack.mac(sum, column(i), matrix[i]);
      const auto reduced = pack.reduce(sum);
      CMCRT_UNROLL
      for (unsigned part = 0; part < Pack::kParts; ++part)
        target[c][std::min(first + part, last)] = reduced[part];
    }
  }

  size_t size_;
  std::vector<F> fields_;
  std::vector<Vec> inverses_;  ///< 1 / (M_i scale), as plain integers.
  Polynomial matrix_;          ///< Lifted twice, to multiply plain integers.
  std::vector<double> reciprocals_;
  std::vector<typename F::Word> digits_;  ///< For each part of a pack, the d_i and then r.
};

}  // namespace cmcrt
