// The reduction modulo q of residue_system.h, with one transform prime in each lane. It takes a
// block of coefficients through each step in turn, so that a step's constants are loaded once.
#pragma once

#include "common/lanes/packed.h"
#include "common/lanes/transform.h"

namespace cmcrt {

/// F is a Field::Lazy. A *channel* is one vector of primes; one of them may hold both bases.
template <class F>
class LaneReduction {
 public:
  using Vec = typename F::Vec;
  using Word = typename F::Word;
  /// Entry [c][k] is coefficient k in channel c.
  using Polynomial = std::vector<std::vector<Vec>>;
  /// The coefficients that are reduced together; set by BM_Root in bench/kernels.cpp.
  static constexpr size_t kBlock = 16;

  /// Takes the transform of each channel, for its field.
  LaneReduction(const ResidueSystem& system, std::span<const Transform<F>> transforms)
      : bases_(system.bases),
        stride_(system.size() + F::kLanes),
        first_end_((bases_.first_size + F::kLanes - 1) / F::kLanes),
        second_begin_(bases_.second_begin / F::kLanes) {
    channels_.reserve(transforms.size());
    for (const Transform<F>& transform : transforms) add_channel(system, transform.field());
  }

  /// The words that one thread needs for the digits of a block. They must begin as 0.
  [[nodiscard]] size_t scratch_size() const { return kBlock * stride_; }

  /// Has later sources in this channel multiplied by that element.
  void set_scale(size_t c, const Vec& scale) {
    Channel& channel = channels_[c];
    const F& field = channel.pack.field();
    channel.scaled = field.as_digit(field.mul(channel.factor, scale));
  }

  /// Sets `count` <= kBlock coefficients of the target, from `first`, to source(c, k) reduced.
  template <class Source>
  CMCRT_INLINE void reduce(Polynomial& target, size_t first, size_t count, Word* digits,
                           Source source) const {
    const size_t stride = stride_;
    for (size_t c = 0; c < channels_.size(); ++c) {
      const F field = channels_[c].pack.field();
      const Vec factor = channels_[c].scaled;
      Word* at = digits + c * F::kLanes;
      for (size_t k = first; k < first + count; ++k, at += stride)
        F::put(at, field.as_digit(field.mul(source(c, k), factor)));
    }
    find_second(target, first, count, digits);
    find_first(target, first, count, digits);
  }

 private:
  using Pack = Packed<F>;
  static_assert(kBlock % Pack::kParts == 0);

  /// Digits are plain integers. So a constant that multiplies one is lifted once to give another,
  /// and twice to give a residue.
  struct Channel {
    explicit Channel(const F& field) : pack(field) {}

    Pack pack;
    Vec factor{}, scaled{};         ///< Plain integers.
    Vec cofactor{};                 ///< M_j.
    typename F::Reals fractions{};  ///< 1 / p_j, or 0 outside the second base.
    std::vector<Vec> to_second, to_first;
  };

  void add_channel(const ResidueSystem& system, const F& field) {
    const size_t c = channels_.size(), first = c * F::kLanes, size = system.size();
    Channel& channel = channels_.emplace_back(field);
    channel.factor = F::raw(&system.factors[first]);
    for (size_t at = first; c >= second_begin_ && at < system.to_second.size(); at += size)
      channel.to_second.push_back(field.as_digit(field.lift(F::raw(&system.to_second[at]))));
    for (size_t at = first; c < first_end_ && at < system.to_first.size(); at += size) {
      const Vec entry = field.lift(F::raw(&system.to_first[at]));
      channel.to_first.push_back(field.as_digit(field.lift(entry)));
    }
    std::array<double, F::kLanes> fractions{};
    typename F::Integers cofactors{};
    for (unsigned lane = 0; lane < F::kLanes; ++lane) {
      const size_t i = first + lane;
      if (i < bases_.second_begin || i >= bases_.second_begin + bases_.second_size) continue;
      fractions[lane] = 1 / static_cast<double>(system.primes[i].p);
      cofactors[lane] = system.to_first[(i - bases_.second_begin) * size + i];
    }
    std::memcpy(&channel.fractions, fractions.data(), sizeof fractions);
    channel.cofactor = field.lift(field.load(cofactors));
  }

  /// For a pack of coefficients, the sum of their digits times the entries of a column.
  CMCRT_INLINE typename Pack::Vec combine(const Pack& pack, const Word* digits,
                                          const std::vector<Vec>& column) const {
    const size_t terms = column.size(), stride = stride_;
    const Vec* const entries = column.data();
    const auto digit = [&](size_t i) CMCRT_INLINE_LAMBDA {
      return Pack::each([&](unsigned part)
                            CMCRT_INLINE_LAMBDA { return F::splat(digits[part * stride + i]); });
    };
    const auto some_terms = [&](size_t i) CMCRT_INLINE_LAMBDA {
      auto sum = pack.product(digit(i), entries[i]);
      for (const size_t end = std::min(terms, i + Transform<F>::kDigitTerms); ++i < end;)
        pack.mac(sum, digit(i), entries[i]);
      return pack.reduce(sum);
    };
    auto total = some_terms(0);
    for (size_t i = Transform<F>::kDigitTerms; i < terms; i += Transform<F>::kDigitTerms)
      total = pack.add(total, some_terms(i));
    return total;
  }

  // Both steps work on whole packs. What lies past `count` is left from earlier, and is dropped.

  /// From the d_i, the e_j and r, and the residues of the channels with none of the first base.
  [[gnu::noinline]] void find_second(Polynomial& target, size_t first, size_t count,
                                     Word* digits) const {
    const size_t stride = stride_;
    typename F::Reals quotients[kBlock] = {};
    // A channel that holds both bases comes last, as its e_j overwrite the d_i.
    for (size_t c = channels_.size(); c-- > second_begin_;) {
      const Channel& channel = channels_[c];
      const F& field = channel.pack.field();
      Vec* const out = target[c].data() + first;
      for (size_t k = 0; k < count; k += Pack::kParts) {
        const auto sums = combine(channel.pack, digits + k * stride, channel.to_second);
        CMCRT_UNROLL
        for (unsigned part = 0; part < Pack::kParts; ++part) {
          Word* const at = digits + (k + part) * stride + c * F::kLanes;
          const Vec e = field.as_digit(field.add(sums[part], F::fetch(at)));
          F::put(at, e);
          F::add_fraction(quotients[k + part], e, channel.fractions);
          if (c >= first_end_ && k + part < count) out[k + part] = field.mul(e, channel.cofactor);
        }
      }
    }
    Word* const r = digits + bases_.second_begin + bases_.second_size;
    for (size_t k = 0; k < count; ++k) F::put(r + k * stride, F::nearest(F::total(quotients[k])));
  }

  /// From the e_j and r, the residues of the other channels.
  [[gnu::noinline]] void find_first(Polynomial& target, size_t first, size_t count,
                                    const Word* digits) const {
    for (size_t c = 0; c < first_end_; ++c) {
      const Channel& channel = channels_[c];
      Vec* const out = target[c].data() + first;
      for (size_t k = 0; k < count; k += Pack::kParts) {
        const auto sums =
            combine(channel.pack, digits + k * stride_ + bases_.second_begin, channel.to_first);
        CMCRT_UNROLL
        for (unsigned part = 0; part < Pack::kParts; ++part) {
          if (k + part < count) out[k + part] = sums[part];
        }
      }
    }
  }

  ResidueBases bases_;
  size_t stride_;                    ///< From the digits of one coefficient to those of the next.
  size_t first_end_, second_begin_;  ///< The channels of the bases.
  std::vector<Channel> channels_;
};

}  // namespace cmcrt
