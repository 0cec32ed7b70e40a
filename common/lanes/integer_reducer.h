// Long integers modulo each lane's prime, as one sum of their digits times powers of the base.
#pragma once

#include "common/lanes/field.h"

namespace cmcrt {

template <class F>
class IntegerReducer {
 public:
  using Vec = typename F::Vec;

  /// Requires a field with room for two terms, so that its primes fit the wide variant too.
  explicit IntegerReducer(const F& field)
      : wide_(field.primes(), kMostTerms),
        base_(wide_.constant(int64_t{1} << 32)),
        powers_{wide_.lift(wide_.one())} {}

  Vec operator()(const Integer& x) {
    const size_t limbs = mpz_size(x.get_mpz_t());
    if (2 * limbs > kMostTerms) return wide_.tabulate([&x](uint64_t p) { return residue(x, p); });
    while (powers_.size() < 2 * limbs) powers_.push_back(wide_.mul(powers_.back(), base_));
    // A digit may pass the prime, which only the wide arithmetic allows.
    const auto digit = [](uint64_t bits) { return F::splat(static_cast<uint32_t>(bits)); };
    const mp_limb_t* words = mpz_limbs_read(x.get_mpz_t());
    auto low = wide_.product(Vec{}, Vec{}), high = low;
    for (size_t i = 0; i < limbs; ++i) {
      wide_.mac(low, digit(words[i]), powers_[2 * i]);
      wide_.mac(high, digit(words[i] >> 32), powers_[2 * i + 1]);
    }
    const Vec value = wide_.add(wide_.reduce(low), wide_.reduce(high));
    return x < 0 ? wide_.neg(value) : value;
  }

 private:
  typename F::Wide wide_;
  Vec base_;
  std::vector<Vec> powers_;  ///< Lifted twice, to multiply plain integers.
};

}  // namespace cmcrt
