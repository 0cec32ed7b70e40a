// Whether 4q = t^2 - v^2 D may have a solution, from a root r of D modulo q.
//
// A solution is a vector of norm q or 4q in the lattice of (x, y) with x = r y mod q, under
// x^2 + |D| y^2. Euclid's algorithm on x, to the nearest integer, runs until the two parts of a
// vector balance. It goes by Lehmer's rounds: steps on doubles gather a matrix with entries up to
// 2^24, which is then applied exactly to the digits. A wrong quotient only costs time, as any such
// matrix keeps the lattice. y is only needed roughly. A few of Gauss's steps then give the least
// norm, which is a multiple of q, and usually about sqrt|D| times it.
#pragma once

#include "search/kernels/kernels.h"
#include "search/kernels/lane_reals.h"

namespace cmcrt {
template <class C>
class LaneCornacchia {
 public:
  using Field = LimbField<C>;
  using Reals = typename C::Reals;
  using Mask = typename C::Mask;
  using R = LaneReals<C>;
  static constexpr unsigned kPack = Field::kPack;

  LaneCornacchia(const Field& field, const Integer& q)
      : limbs_(field.limbs()), digits_(limbs_ * C::kBits / 26 + 1) {
    CMCRT_REQUIRE(bit_length(q) <= kMostScanFieldBits);
    const auto half = static_cast<int>(bit_length(q) / 2);
    for (size_t i = 0; i < digits_; ++i) {
      q_digits_.push_back(static_cast<double>(residue(Integer(q >> 26 * i), uint64_t{1} << 26)));
      weights_.push_back(std::ldexp(1, std::min(1023, 26 * static_cast<int>(i) - half)));
    }
    long exponent = 0;  // NOLINT(google-runtime-int)
    const double mantissa = mpz_get_d_2exp(&exponent, q.get_mpz_t());
    longest_ = 4.5 * std::ldexp(mantissa, static_cast<int>(exponent) - 2 * half);
  }

  [[nodiscard]] AlignedWords scratch() const { return AlignedWords(2 * digits_ * Field::kSize); }

  /// A bit for each number of the pack: the integers r, for D = -sizes[i]. It is set in any doubt.
  uint32_t may_solve(const typename Field::Pack& r, const double* square_roots_of_sizes,
                     AlignedWords& work) const {
    Basis basis[kPack];
    uint64_t* const digits = work.data();
    for (unsigned p = 0; p < kPack; ++p) {
      basis[p].y = Reals{};
      basis[p].next_y = load_lanes<Reals>(square_roots_of_sizes + p * C::kLanes) * weights_[0];
      split(r.data() + p * limbs_ * C::kLanes, digits + p * C::kLanes);
    }
    size_t live = digits_;
    for (size_t round = 0;; ++round) {
      approximate(digits, live, basis);
      Matrix matrix[kPack];
      if (round == 2 * digits_ || !gather(basis, matrix)) break;
      if (apply(matrix, digits, live) && live > 2) --live;
    }
    uint32_t found = 0;
    for (unsigned p = 0; p < kPack; ++p)
      found |= (~C::lanes_of(is_long(basis[p])) & ((1U << C::kLanes) - 1)) << p * C::kLanes;
    return found;
  }

 private:
  /// Two vectors, in units near sqrt(q); y includes the factor sqrt|D|.
  struct Basis {
    Reals x, y, next_x, next_y;
  };
  struct Matrix {
    Reals a, b, c, d;
  };

  // Digit i of x is row 2i of the scratch, and that of next_x row 2i + 1; a row has kSize doubles.
  static constexpr size_t kRow = Field::kSize;

  void split(const uint64_t* limbs, uint64_t* digits) const {
    constexpr unsigned kPerLimb = C::kBits / 26;
    for (size_t i = 0; i < digits_; ++i) {
      typename C::Words digit{};
      if (i / kPerLimb < limbs_)
        digit =
            load_lanes<typename C::Words>(limbs + i / kPerLimb * C::kLanes) >> 26 * (i % kPerLimb);
      store_lanes(digits + 2 * i * kRow, R::splat(q_digits_[i]));
      store_lanes(digits + (2 * i + 1) * kRow, R::of(digit & ((uint64_t{1} << 26) - 1)));
    }
  }

  CMCRT_INLINE void approximate(const uint64_t* digits, size_t live, Basis* basis) const {
    CMCRT_UNROLL
    for (unsigned p = 0; p < kPack; ++p) basis[p].x = basis[p].next_x = Reals{};
    for (size_t i = 0; i < live; ++i, digits += 2 * kRow) {
      CMCRT_UNROLL
      for (unsigned p = 0; p < kPack; ++p) {
        basis[p].x =
            C::fma(load_lanes<Reals>(digits + p * C::kLanes), R::splat(weights_[i]), basis[p].x);
        basis[p].next_x = C::fma(load_lanes<Reals>(digits + kRow + p * C::kLanes),
                                 R::splat(weights_[i]), basis[p].next_x);
      }
    }
  }

  /// Returns whether any lane took a step.
  CMCRT_INLINE static bool gather(Basis* basis, Matrix* matrix) {
    CMCRT_UNROLL
    for (unsigned p = 0; p < kPack; ++p) matrix[p] = {R::splat(1), Reals{}, Reals{}, R::splat(1)};
    for (bool stepped = false;; stepped = true) {
      unsigned going = 0;
      CMCRT_UNROLL
      for (unsigned p = 0; p < kPack; ++p) {
        Basis& v = basis[p];
        Matrix& m = matrix[p];
        const Reals k = -R::rounded(v.x / v.next_x, R::splat(1));
        const Reals c = C::fma(k, m.c, m.a), d = C::fma(k, m.d, m.b);
        const Mask fits = R::size(c) + R::size(d) < R::splat(0x1p25);
        const Mask go = fits & (R::size(v.next_x) > R::size(v.next_y));
        going |= C::lanes_of(go);
        v = {go ? v.next_x : v.x, go ? v.next_y : v.y, go ? C::fma(k, v.next_x, v.x) : v.next_x,
             go ? C::fma(k, v.next_y, v.y) : v.next_y};
        m = {go ? m.c : m.a, go ? m.d : m.b, go ? c : m.c, go ? d : m.d};
      }
      if (going == 0) return stepped;
    }
  }

  /// Digits are at most 2^26 in size, so each sum is exact. Returns whether the top two are now 0.
  CMCRT_INLINE static bool apply(const Matrix* matrix, uint64_t* digits, size_t live) {
    Reals carries[2 * kPack] = {}, top{};
    for (size_t i = 0; i < live; ++i, digits += 2 * kRow) {
      CMCRT_UNROLL
      for (unsigned p = 0; p < kPack; ++p) {
        uint64_t* const at = digits + p * C::kLanes;
        const auto x = load_lanes<Reals>(at), next = load_lanes<Reals>(at + kRow);
        const Reals first = carried(
            C::fma(matrix[p].a, x, C::fma(matrix[p].b, next, carries[2 * p])), carries[2 * p]);
        const Reals second =
            carried(C::fma(matrix[p].c, x, C::fma(matrix[p].d, next, carries[2 * p + 1])),
                    carries[2 * p + 1]);
        store_lanes(at, first);
        store_lanes(at + kRow, second);
        if (i + 2 >= live) top += R::size(first) + R::size(second);
      }
    }
    return C::lanes_of(top != Reals{}) == 0;
  }

  CMCRT_INLINE static Reals carried(Reals sum, Reals& carry) {
    carry = R::rounded(sum, R::splat(0x1p-26));
    return C::fma(carry, R::splat(-0x1p26), sum);
  }

  /// False also for a lane that met too large a quotient, or that has overflowed.
  [[nodiscard]] CMCRT_INLINE Mask is_long(Basis v) const {
    Mask sure = R::size(v.next_x) <= R::size(v.next_y);
    for (unsigned i = 0; i < 5; ++i) {
      const Reals norm = v.next_x * v.next_x + v.next_y * v.next_y;
      sure = sure & (norm > R::splat(longest_)) & (norm < R::splat(0x1p100));
      const Reals k = R::rounded(v.x * v.next_x + v.y * v.next_y, R::splat(1) / norm);
      v = {v.next_x, v.next_y, v.x - k * v.next_x, v.y - k * v.next_y};
    }
    return sure;
  }

  size_t limbs_, digits_;
  std::vector<double> q_digits_, weights_;
  double longest_ = 0;  ///< Above 4q, in the units of a norm.
};

}  // namespace cmcrt
