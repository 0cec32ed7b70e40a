// Montgomery arithmetic modulo numbers of several limbs, with one number, and if need be one
// modulus, in each lane. C is a LimbLanes of contract.h.
#pragma once

#include "common/lanes/prelude.h"

#define CMCRT_UNROLL_LIMBS CMCRT_PRAGMA(GCC unroll 21)

namespace cmcrt {
template <class Vector, class Scalar>
CMCRT_INLINE Vector load_lanes(const Scalar* from) {
  Vector vector;
  std::memcpy(&vector, from, sizeof vector);
  return vector;
}

template <class Vector, class Scalar>
CMCRT_INLINE void store_lanes(Scalar* to, Vector vector) {
  std::memcpy(to, &vector, sizeof vector);
}

/// Limb k of a non-negative integer.
template <class C>
uint64_t limb_of_integer(const Integer& value, size_t k) {
  const auto word = static_cast<mp_size_t>(k * C::kBits / 64);
  const Uint128 both = Uint128{mpz_getlimbn(value.get_mpz_t(), word + 1)} << 64 |
                       mpz_getlimbn(value.get_mpz_t(), word);
  return static_cast<uint64_t>(both >> k * C::kBits % 64) & ((uint64_t{1} << C::kBits) - 1);
}

/// A pack holds kSize numbers, as kPack runs of limbs(): independent products hide each other's
/// latency. Values are x R for R = 2^(kBits limbs()) > 4q, and lie in [0, 2q).
template <LimbLanes C>
class LimbField {
 public:
  using Words = typename C::Words;
  using Pack = AlignedWords;
  static constexpr unsigned kPack = 4, kSize = kPack * C::kLanes;
  static constexpr size_t kMostBits = 4096;

  /// One odd modulus above 1 for all lanes, or one for each; of up to kMostBits.
  explicit LimbField(std::span<const Integer> moduli) {
    CMCRT_REQUIRE(moduli.size() == 1 || moduli.size() == C::kLanes);
    size_t bits = 52;  // So that any word below 2^52 can be lifted.
    for (const Integer& q : moduli) bits = std::max(bits, bit_length(q) + 2);
    CMCRT_REQUIRE(bits <= kMostBits + 2);
    n_ = (bits + C::kBits - 1) / C::kBits;
    modulus_ = r_squared_ = unit_ = inverse_ = pack();
    for (unsigned i = 0; i < kSize; ++i) {
      const Integer& q = moduli[i % moduli.size()];
      CMCRT_REQUIRE(q > 1 && residue(q, 2) == 1);
      set(modulus_, i, q);
      set(r_squared_, i, (Integer(1) << 2 * C::kBits * n_) % q);
      set_word(unit_, i, 1);
      set_word(inverse_, i, -inverse_mod_word(mpz_getlimbn(q.get_mpz_t(), 0)) & kMask);
    }
    choose_products<kMostUnrolled>();
  }

  [[nodiscard]] size_t limbs() const { return n_; }
  [[nodiscard]] Pack pack() const { return Pack(n_ * kSize); }

  /// The first limb of number i of the pack; the others follow at steps of kLanes.
  uint64_t* place(Pack& x, unsigned i) const {
    return x.data() + i / C::kLanes * n_ * C::kLanes + i % C::kLanes;
  }

  // These five move plain integers below R.

  void set(Pack& x, unsigned i, const Integer& value) const {
    for (size_t k = 0; k < n_; ++k) place(x, i)[k * C::kLanes] = limb_of_integer<C>(value, k);
  }
  void set_word(Pack& x, unsigned i, uint64_t value) const {
    CMCRT_REQUIRE(value >> 52 == 0);
    uint64_t* const to = place(x, i);
    for (size_t k = 0; k < n_; ++k, value >>= C::kBits) to[k * C::kLanes] = value & kMask;
  }
  Integer get(Pack& x, unsigned i) const {
    Integer value;
    for (size_t k = n_; k-- > 0;) value = (value << C::kBits) + place(x, i)[k * C::kLanes];
    return value;
  }
  void put(Pack& x, unsigned i, const uint64_t* limbs) const {
    uint64_t* const to = place(x, i);
    for (size_t k = 0; k < n_; ++k) to[k * C::kLanes] = limbs[k];
  }
  void take(Pack& x, unsigned i, uint64_t* limbs) const {
    for (size_t k = 0; k < n_; ++k) limbs[k] = place(x, i)[k * C::kLanes];
  }

  // Results may alias operands. One factor may be any integer below R if the other is below q.

  void mul(Pack& result, const Pack& a, const Pack& b) const {
    product_(*this, result.data(), a.data(), b.data());
  }
  void square(Pack& result, const Pack& a) const {
    square_(*this, result.data(), a.data(), a.data());
  }
  /// From integers below R to values.
  void lift(Pack& x) const { mul(x, x, r_squared_); }
  /// From values to integers in [0, q].
  void lower(Pack& x) const { mul(x, x, unit_); }

  /// Takes q from the numbers that are not below it.
  void canonical(Pack& x) const {
    for (unsigned part = 0; part < kPack; ++part) {
      uint64_t* const at = x.data() + part * n_ * C::kLanes;
      const auto subtract = [&](Words where, bool keep) {
        Words borrow{};
        for (size_t k = 0; k < n_; ++k) {
          const Words limb = load_lanes<Words>(at + k * C::kLanes) -
                             (load_lanes<Words>(modulus_.data() + k * C::kLanes) & where) - borrow;
          borrow = limb >> 63;
          if (keep) store_lanes(at + k * C::kLanes, limb & kMask);
        }
        return borrow;
      };
      subtract(subtract(~Words{}, false) - 1, true);
    }
  }

 private:
  using Product = void (*)(const LimbField&, uint64_t*, const uint64_t*, const uint64_t*);
  static constexpr uint64_t kMask = (uint64_t{1} << C::kBits) - 1;
  static constexpr size_t kMostLimbs = (kMostBits + 2) / C::kBits + 1;
  static constexpr size_t kMostUnrolled = 10;

  template <size_t N>
  void choose_products() {
    if constexpr (N > 0) {
      if (n_ != N) return choose_products<N - 1>();
    }
    product_ = product<N, false>;
    square_ = product<N, true>;
  }

  /// N is the number of limbs, or 0 for more than are unrolled. It goes by columns, and two runs
  /// together. A column gets at most 4 n halves of products, which stays below 2^62.
  template <size_t N, bool kSquare>
  static void product(const LimbField& field, uint64_t* result, const uint64_t* a,
                      const uint64_t* b) {
    const size_t n = N > 0 ? N : field.n_, run = n * C::kLanes;
    for (unsigned part = 0; part < kPack;
         part += 2, a += 2 * run, b += 2 * run, result += 2 * run) {
      Words multiples[2][N > 0 ? N : kMostLimbs], carries[2] = {};
      CMCRT_UNROLL_LIMBS
      for (size_t k = 0; k < 2 * n; ++k) {
        field.column<kSquare>(n, k, result, a, b, multiples[0], carries[0]);
        field.column<kSquare>(n, k, result + run, a + run, b + run, multiples[1], carries[1]);
      }
    }
  }

  /// Column k of a b + m q. The first n each set a limb of m that clears them, and the others are
  /// the result.
  template <bool kSquare>
  CMCRT_INLINE void column(size_t n, size_t k, uint64_t* result, const uint64_t* a,
                           const uint64_t* b, Words* m, Words& carry) const {
    const uint64_t* const q = modulus_.data();
    const size_t first = k < n ? 0 : k + 1 - n, known = k < n ? k : n;
    const size_t end = kSquare ? (k + 1) / 2 : k < n ? k + 1 : n;
    Words low{}, high{};
    CMCRT_PRAGMA(GCC unroll 10)
    for (size_t i = first; i < end; ++i) C::mac(low, high, limb_of(a, i), limb_of(b, k - i));
    if constexpr (kSquare) {
      low += low, high += high;
      if (k % 2 == 0) C::mac(low, high, limb_of(a, k / 2), limb_of(a, k / 2));
    }
    CMCRT_PRAGMA(GCC unroll 10)
    for (size_t i = first; i < known; ++i) C::mac(low, high, m[i], limb_of(q, k - i));
    low += carry;
    if (k < n) {
      m[k] = C::low_product(low, limb_of(inverse_.data(), 0));
      C::mac(low, high, m[k], limb_of(q, 0));
    } else {
      store_lanes(result + (k - n) * C::kLanes, low & kMask);
    }
    carry = high + (low >> C::kBits);
  }

  CMCRT_INLINE static Words limb_of(const uint64_t* x, size_t i) {
    return load_lanes<Words>(x + i * C::kLanes);
  }

  size_t n_ = 0;
  Pack modulus_, r_squared_, unit_, inverse_;
  Product product_ = nullptr, square_ = nullptr;
};

}  // namespace cmcrt
