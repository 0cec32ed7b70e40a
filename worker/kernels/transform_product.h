// Long products of polynomials over Z/p^k, one prime in each lane. That ring has no roots of unity
// to speak of, so the product is formed over Z, modulo transform primes m_j with product M. The
// explicit CRT takes it back: x = sum y_j M/m_j - r M, where r is the integer nearest sum y_j/m_j.
#pragma once

#include "common/lanes/power_ring.h"
#include "common/lanes/transform.h"

namespace cmcrt {

template <class F>
class TransformProduct {
 public:
  using Vec = typename F::Vec;
  using Ring = PowerRing<F>;

  /// For the products that follow, of up to this degree. The ring must outlive them.
  void prepare(Ring& ring, size_t degree) {
    ring_ = &ring;
    const size_t k = ring.digits();
    const size_t count = transform_prime_count(std::ranges::max(ring.field().primes()), k, degree,
                                               F::kTransformBits);
    CMCRT_REQUIRE(count < kMostLongTerms);
    const std::vector<TransformPrime> primes = transform_primes(F::kTransformBits, count);
    Integer M = 1;
    for (const TransformPrime& prime : primes) M *= prime.p;
    while (channels_.size() < count) channels_.emplace_back(primes[count - 1 - channels_.size()]);
    count_ = count;
    largest_prime_ = std::ranges::max(ring.field().primes());
    make_room(residues_, count * (std::bit_ceil(degree) + 1));
    make_room(work_, std::bit_ceil(degree));
    places_.resize(count * k);
    scaled_places_.resize(count * k);
    scaled_size_ = 0;
    cofactors_.resize((count + 1) * k);
    for (size_t j = 0; j < count; ++j) {
      Channel& channel = channels_[j];
      const G& g = channel.transform.field();
      const uint64_t m = g.primes()[0];
      const Integer cofactor = M / m;
      ring.load(&cofactors_[j * k], cofactor);
      channel.inverse = g.lift(g.load(G::repeated(inverse_mod(residue(cofactor, m), m))));
      typename G::Integers primes_mod_m = ring.field().primes();
      for (uint64_t& p : primes_mod_m) p %= m;
      const Raw base = g.load(primes_mod_m);
      for (size_t d = 0; d < k; ++d)
        places_[j * k + d] = g.as_digit(d == 0 ? g.one() : g.mul(places_[j * k + d - 1], base));
    }
    ring.load(&cofactors_[count * k], -M);
  }

  /// `a` holds two monic polynomials without their leading 1, of degrees na and nb >= 4. Their
  /// product takes their place, in the same form. Requires the ring's queue to be empty.
  void multiply(Vec* a, size_t na, size_t nb) {
    const size_t n = na + nb, size = std::bit_ceil(n - 1);
    const size_t count = truncated_size(n - 1);
    stride_ = std::bit_ceil(n) + 1;  // Rows a power of 2 apart would compete for the cache.
    scale_places(size);
    to_residues(a, 0, na, places_.data());
    to_residues(a, na, nb, scaled_places_.data());
    Raw* const other = work_.data();
    for (size_t j = 0; j < count_; ++j) {
      auto& transform = channels_[j].transform;
      const G g = transform.field();
      Raw* const row = &residues_[j * stride_];
      transform.prepare(count);
      transform.forward(other, row + na, nb, count);
      transform.forward(row, na, count);
      for (size_t i = 0; i < count; ++i) row[i] = g.mul(row[i], g.reduce_small(other[i]));
      transform.backward(row, count);
      row[n - 1] = Raw{};
    }
    // Each coefficient reads only itself and lower ones.
    for (size_t i = n; i > 0; i -= std::min<size_t>(i, 2)) {
      from_residues(a, na, nb, i - 1);
      ring_->template flush_if_full<true>();
    }
    ring_->template flush<true>();
  }

 private:
  using G = typename F::Lazy;
  using Raw = typename G::Vec;
  using Both = typename Ring::Both;

  /// One transform prime.
  struct Channel {
    explicit Channel(const TransformPrime& prime)
        : transform(&prime),
          pack(transform.field()),
          wide_pack(typename G::Wide(prime.p, kMostTerms)),
          fraction(typename F::Reals{} + 1 / static_cast<double>(prime.p)) {}

    Transform<G, /*kOnePrime=*/true> transform;
    Packed<G> pack;
    Packed<typename G::Wide> wide_pack;
    typename F::Reals fraction;  ///< 1 / m_j.
    Raw inverse{};               ///< Of M / m_j, lifted twice to undo the products' division by R.
  };

  /// The second factor takes the constant that makes the product y_j.
  void scale_places(size_t size) {
    if (size == std::exchange(scaled_size_, size)) return;
    const size_t k = ring_->digits();
    for (size_t j = 0; j < count_; ++j) {
      const G& g = channels_[j].transform.field();
      const Raw scale = g.mul(channels_[j].inverse, channels_[j].transform.reciprocal(size));
      for (size_t i = j * k; i < (j + 1) * k; ++i)
        scaled_places_[i] = g.as_digit(g.mul(places_[i], scale));
    }
  }

  /// Of n >= 4 coefficients. A residue has at most 1 + k p / 2R <= 9 units.
  void to_residues(const Vec* a, size_t offset, size_t n, const Raw* all_places) {
    if (F::digits_fit_narrow(largest_prime_, ring_->digits())) {
      to_residues(a, offset, n, all_places, &Channel::pack);
    } else {
      to_residues(a, offset, n, all_places, &Channel::wide_pack);
    }
  }
  template <class Pack>
  void to_residues(const Vec* a, size_t offset, size_t n, const Raw* all_places,
                   Pack Channel::*variant) {
    const size_t k = ring_->digits();
    for (size_t i = 0; i < n; i += Pack::kParts) {
      const size_t first = offset + std::min(i, n - Pack::kParts);
      const Vec* const from = a + first * k;
      const auto digits = [&](size_t d) CMCRT_INLINE_LAMBDA {
        return Pack::each([&](unsigned part)
                              CMCRT_INLINE_LAMBDA { return F::unchecked(from[part * k + d]); });
      };
      for (size_t j = 0; j < count_; ++j) {
        const Pack& pack = channels_[j].*variant;
        const Raw* const places = all_places + j * k;
        auto sum = pack.product(digits(0), places[0]);
        for (size_t d = 1; d < k; ++d) pack.mac(sum, digits(d), places[d]);
        const auto reduced = pack.reduce(sum);
        Raw* const to = &residues_[j * stride_ + first];
        CMCRT_UNROLL
        for (unsigned part = 0; part < Pack::kParts; ++part) to[part] = reduced[part];
      }
    }
  }

  /// Coefficient i of (X^na + a)(X^nb + b) = X^n + X^na b + X^nb a + a b, and the one below it.
  void from_residues(Vec* a, size_t na, size_t nb, size_t i) {
    const size_t k = ring_->digits();
    const std::array<size_t, 2> at{i, i > 0 ? i - 1 : i};
    Outputs outputs;
    ring_->queue(a + at[0] * k);
    outputs.columns = ring_->queue(a + at[1] * k) - k;
    for (unsigned part = 0; part < 2; ++part) {
      outputs.first[part] = at[part] >= nb ? a + (at[part] - nb) * k : ring_->zero();
      outputs.second[part] = at[part] >= na ? a + at[part] * k : ring_->zero();
    }
    Both* const y = factors_.data();
    typename F::Reals quotients[2] = {};
    for (size_t j = 0; j < count_; ++j) {
      CMCRT_UNROLL
      for (unsigned part = 0; part < 2; ++part) {
        const Raw value =
            channels_[j].transform.field().reduce_small(residues_[j * stride_ + at[part]]);
        G::add_fraction(quotients[part], value, channels_[j].fraction);
        y[j][part] = F::checked(value);
      }
    }
    y[count_] = Both{{F::checked(G::nearest(quotients[0])), F::checked(G::nearest(quotients[1]))}};
    size_t d = 0;
    for (; d + Ring::kColumns <= k; d += Ring::kColumns) digits<Ring::kColumns>(outputs, d);
    if (Ring::kColumns > 2 && d + 2 <= k) digits<2>(outputs, std::exchange(d, d + 2));
    if (d < k) digits<1>(outputs, d);
  }

  struct Outputs {
    typename Ring::Single* columns;
    std::array<const Vec*, 2> first, second;
  };

  template <unsigned kWidth>
  CMCRT_INLINE void digits(const Outputs& to, size_t d) const {
    const auto& pair = ring_->pair();
    const size_t k = ring_->digits();
    typename Ring::Column sums[kWidth];
    CMCRT_UNROLL
    for (unsigned w = 0; w < kWidth; ++w) sums[w] = pair.column();
    const Vec* cofactor = &cofactors_[d];
    for (size_t j = 0; j <= count_; ++j, cofactor += k) {
      const Both factor = factors_[j];
      CMCRT_UNROLL
      for (unsigned w = 0; w < kWidth; ++w) pair.mac(sums[w], factor, cofactor[w]);
    }
    CMCRT_UNROLL
    for (unsigned w = 0; w < kWidth; ++w) {
      pair.add_to(sums[w], Both{{to.first[0][d + w], to.first[1][d + w]}});
      pair.add_to(sums[w], Both{{to.second[0][d + w], to.second[1][d + w]}});
      to.columns[d + w] = sums[w][0];
      to.columns[k + d + w] = sums[w][1];
    }
  }

  Ring* ring_ = nullptr;
  std::vector<Channel> channels_;  ///< By decreasing prime. The first count_ are in use.
  uint64_t largest_prime_ = 0;
  size_t count_ = 0, stride_ = 0, scaled_size_ = 0;
  std::vector<Raw> places_, scaled_places_;  ///< p^d modulo each m_j.
  std::vector<Vec> cofactors_;               ///< Each M / m_j, and then -M.
  std::vector<Raw> residues_, work_;
  std::vector<Both> factors_ = std::vector<Both>(kMostLongTerms);  ///< The y_j, and then r.
};

}  // namespace cmcrt
