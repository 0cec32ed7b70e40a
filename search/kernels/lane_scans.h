// The kernels of kernels.h, over the lanes of one instruction set.
#pragma once

#include "search/kernels/lane_cornacchia.h"
#include "search/kernels/lane_roots.h"

namespace cmcrt {
template <class C>
class LaneFieldKernel final : public FieldKernel {
 public:
  LaneFieldKernel(const Integer& q, std::span<const int64_t> table, const std::stop_token& stop)
      : q_(q),
        field_({&q, 1}),
        roots_(field_, q),
        cornacchia_(field_, q),
        table_(table.size() * field_.limbs()) {
    const Integer r_squared = (Integer(1) << 2 * C::kBits * field_.limbs()) % q;
    Pack x = field_.pack();
    signed_lifts_.resize(2 * field_.limbs());
    for (const size_t negative : {0, 1}) {
      field_.set(x, 0, negative != 0 ? q - r_squared : r_squared);
      field_.take(x, 0, &signed_lifts_[negative * field_.limbs()]);
    }
    for (size_t i = (bit_length(q) + 25) / 26; i-- > 0;)
      q_digits_.push_back(static_cast<double>(residue(Integer(q >> 26 * i), uint64_t{1} << 26)));
    auto work = roots_.scratch();
    for (size_t first = 0; first < table.size(); first += kSize) {
      throw_if_stopped(stop);
      const size_t count = std::min<size_t>(kSize, table.size() - first);
      std::array<int64_t, kSize> squares{};
      for (unsigned i = 0; i < kSize; ++i) squares[i] = table[first + i % count];
      roots_of(squares, x, work);
      for (unsigned i = 0; i < count; ++i) field_.take(x, i, &table_[(first + i) * field_.limbs()]);
    }
  }

  [[nodiscard]] std::vector<RootOfD> solvable(std::span<const FactoredD> list,
                                              const std::stop_token& stop) const override {
    // The D of a pack take the same steps if they have as many primes in the table, and outside it.
    std::array<std::vector<const FactoredD*>, 2 * 14> groups;
    std::vector<const FactoredD*> with_large;
    for (const FactoredD& D : list) (D.large == 1 ? groups[2 * D.count] : with_large).push_back(&D);
    in_packs(with_large, [&](const Batch& batch, size_t count) {
      const uint32_t squares = where_large_is_a_square(batch);
      for (unsigned i = 0; i < count; ++i) {
        if ((squares >> i & 1) != 0) groups[2 * batch[i]->count + 1].push_back(batch[i]);
      }
    });
    std::vector<RootOfD> found;
    Pack x = field_.pack();
    auto work = roots_.scratch();
    AlignedWords digits = cornacchia_.scratch();
    for (const std::vector<const FactoredD*>& group : groups) {
      in_packs(group, [&](const Batch& batch, size_t count) {
        throw_if_stopped(stop);
        root_of_D(batch, x, work);
        std::array<double, kSize> sizes{};
        for (unsigned i = 0; i < kSize; ++i)
          sizes[i] = std::sqrt(static_cast<double>(batch[i]->size));
        for (uint32_t left = cornacchia_.may_solve(x, sizes.data(), digits); left != 0;
             left &= left - 1) {
          if (const unsigned i = std::countr_zero(left); i < count)
            found.push_back({batch[i]->size, field_.get(x, i)});
        }
      });
    }
    return found;
  }

 private:
  using Field = LimbField<C>;
  using Pack = typename Field::Pack;
  using Scratch = typename LaneRoots<C>::Scratch;
  using Reals = typename C::Reals;
  using Words = typename C::Words;
  using R = LaneReals<C>;
  static constexpr unsigned kSize = Field::kSize, kPack = Field::kPack;
  using Batch = std::array<const FactoredD*, kSize>;

  /// The last pack repeats its members.
  template <class Use>
  static void in_packs(const std::vector<const FactoredD*>& list, const Use& use) {
    for (size_t first = 0; first < list.size(); first += kSize) {
      const size_t count = std::min<size_t>(kSize, list.size() - first);
      Batch batch{};
      for (unsigned i = 0; i < kSize; ++i) batch[i] = list[first + (i < count ? i : 0)];
      use(batch, count);
    }
  }

  void roots_of(const std::array<int64_t, kSize>& squares, Pack& x, Scratch& work) const {
    for (unsigned i = 0; i < kSize; ++i) {
      field_.set_word(x, i, std::abs(squares[i]));
      field_.put(work.factor, i, &signed_lifts_[squares[i] < 0 ? field_.limbs() : 0]);
    }
    field_.mul(x, x, work.factor);
    roots_.roots(x, work);
  }

  void root_of_D(const Batch& batch, Pack& x, Scratch& work) const {
    const auto fetch = [&](Pack& to, unsigned k) {
      for (unsigned i = 0; i < kSize; ++i)
        field_.put(to, i, &table_[batch[i]->small[k] * field_.limbs()]);
    };
    unsigned k = 0;
    if (batch[0]->large == 1) {
      fetch(x, k++);
    } else {
      std::array<int64_t, kSize> squares{};
      for (unsigned i = 0; i < kSize; ++i) squares[i] = prime_discriminant(batch[i]->large);
      roots_of(squares, x, work);
    }
    for (; k < batch[0]->count; ++k) {
      fetch(work.factor, k);
      field_.mul(x, x, work.factor);
    }
    field_.lower(x);
  }

  /// By reciprocity that is where q is a square modulo the prime, by Euler's criterion. Products
  /// modulo p < 2^50 are exact as in double_core.h, and less than p in size.
  [[nodiscard]] uint32_t where_large_is_a_square(const Batch& batch) const {
    uint32_t squares = 0;
    std::array<uint64_t, kSize> primes{};
    for (unsigned i = 0; i < kSize; ++i) primes[i] = batch[i]->large;
    if constexpr (C::kLanes == 1) {
      for (unsigned i = 0; i < kSize; ++i)
        squares |= (mpz_kronecker_ui(q_.get_mpz_t(), primes[i]) == 1 ? 1U : 0U) << i;
    } else {
      Words words[kPack];
      Reals p[kPack], inverse[kPack], base[kPack] = {}, power[kPack];
      const auto times = [&](unsigned k, Reals a, Reals b) {
        const Reals high = a * b;
        return C::fma(R::rounded(high, inverse[k]), -p[k], high) + C::fma(a, b, -high);
      };
      for (unsigned k = 0; k < kPack; ++k) {
        words[k] = load_lanes<Words>(&primes[k * C::kLanes]);
        p[k] = R::of(words[k]), inverse[k] = 1 / p[k], power[k] = R::splat(1);
      }
      for (const double digit : q_digits_) {
        CMCRT_UNROLL
        for (unsigned k = 0; k < kPack; ++k)
          base[k] = times(k, times(k, base[k], R::splat(0x1p26)) + digit, R::splat(1));
      }
      for (unsigned bit = std::bit_width(std::ranges::max(primes)) - 1; bit > 0; --bit) {
        CMCRT_UNROLL
        for (unsigned k = 0; k < kPack; ++k)
          power[k] = times(k, times(k, power[k], power[k]),
                           (words[k] >> bit & 1) != 0 ? base[k] : R::splat(1));
      }
      for (unsigned k = 0; k < kPack; ++k)
        squares |= C::lanes_of((power[k] == 1) | (power[k] + p[k] == 1)) << k * C::kLanes;
    }
    return squares;
  }

  Integer q_;
  Field field_;
  LaneRoots<C> roots_;
  LaneCornacchia<C> cornacchia_;
  std::vector<uint64_t> table_;         ///< The root of each prime discriminant.
  std::vector<uint64_t> signed_lifts_;  ///< R^2 and -R^2.
  std::vector<double> q_digits_;        ///< Of 26 bits, from the top.
};

/// A solution with X^2 - Delta v^2 = N / g^2 in lowest terms is a convergent A / B of sqrt(Delta).
/// The convergents have the norms -Q_1, Q_2, -Q_3, ..., for the denominators Q of the complete
/// quotients (P + sqrt Delta) / Q, and those are below 2^33, so that doubles hold them exactly.
template <class C>
struct LanePell {
  using Reals = typename C::Reals;
  using R = LaneReals<C>;
  static constexpr unsigned kPack = 4, kSize = kPack * C::kLanes;

  struct Fraction {
    Reals root, P, Q, last_Q, A, last_A;

    CMCRT_INLINE void step() {
      const Reals a = C::floor((root + P) / Q), next_P = C::fma(a, Q, -P);
      *this = {root, next_P, C::fma(a, P - next_P, last_Q), Q, C::fma(a, A, last_A), A};
    }
  };

  static std::vector<size_t> solvable(std::span<const PellStart> list, int64_t N, unsigned bits) {
    constexpr int kScale = -950;  // Of A.
    std::vector<double> norms;
    for (int64_t g = 1; g * g <= std::abs(N); ++g) {
      if (const int64_t norm = std::abs(N) / (g * g); N % (g * g) == 0)
        norms.push_back(static_cast<double>(norm));
    }
    const Reals bound = R::splat(std::ldexp(1, static_cast<int>(bits) + kScale)),
                one = R::splat(std::ldexp(1, kScale));
    std::vector<size_t> found;
    for (size_t first = 0; first < list.size(); first += kSize) {
      const size_t count = std::min<size_t>(kSize, list.size() - first);
      std::array<double, kSize> roots{}, rests{};
      for (unsigned i = 0; i < kSize; ++i) {
        const PellStart& start = list[first + (i < count ? i : 0)];
        roots[i] = start.root, rests[i] = start.rest;
      }
      Fraction f[kPack];
      for (unsigned p = 0; p < kPack; ++p) {
        const auto root = load_lanes<Reals>(&roots[p * C::kLanes]);
        f[p] = {root, root, load_lanes<Reals>(&rests[p * C::kLanes]), R::splat(1), root * one, one};
        if (N > 0) f[p].step();
      }
      uint32_t hits = 0;
      for (unsigned going = 1; going != 0;) {
        going = 0;
        CMCRT_UNROLL
        for (unsigned p = 0; p < kPack; ++p) {
          const unsigned within = C::lanes_of(f[p].A < bound);
          going |= within;
          if (C::lanes_of(f[p].Q <= R::splat(norms.front())) != 0) {
            for (const double norm : norms)
              hits |= (within & C::lanes_of(f[p].Q == R::splat(norm))) << p * C::kLanes;
          }
        }
        CMCRT_UNROLL
        for (unsigned i = 0; i < 2 * kPack; ++i) f[i % kPack].step();
      }
      for (; hits != 0; hits &= hits - 1) {
        if (const unsigned i = std::countr_zero(hits); i < count) found.push_back(first + i);
      }
    }
    return found;
  }
};

}  // namespace cmcrt
