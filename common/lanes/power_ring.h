// The ring Z/p^k, with one prime in each lane. An element is its k digits in base p, lowest first,
// in consecutive Vecs. A product then needs only the k (k + 1) / 2 pairs of digits that fall below
// p^k, a quarter of the work of Montgomery's product on as many limbs.
#pragma once

#include "common/lanes/field.h"
#include "common/lanes/packed.h"

namespace cmcrt {

template <class F>
class PowerRing {
 public:
  using Vec = typename F::Vec;
  /// Kernels work on two elements at once, to hide latency.
  using Pair = Packed<F, 2>;
  using Both = typename Pair::Vec;
  using Column = typename Pair::Column;
  using Single = typename F::Column;
  using Integers = std::array<Integer, F::kLanes>;
  /// How many Columns of a Pair the registers hold.
  static constexpr unsigned kColumns = F::kRegisters / 8;

  /// Requires columns of 3k + 4 terms.
  PowerRing(const F& field, size_t k)
      : pair_(field),
        k_(k),
        terms_(F::column_terms(std::ranges::max(field.primes()))),
        some_dots_(choose_dots(k)),
        constants_(3 * k),
        columns_(kCarried * k) {
    CMCRT_REQUIRE(k >= 1 && terms_ >= 3 * k + 4);
  }

  [[nodiscard]] const F& field() const { return pair_.field(); }
  [[nodiscard]] const Pair& pair() const { return pair_; }
  [[nodiscard]] size_t digits() const { return k_; }
  [[nodiscard]] const Vec* zero() const { return constants_.data(); }
  [[nodiscard]] unsigned column_terms() const { return terms_; }

  /// The lowest digit of a number, from its internal form modulo p.
  [[nodiscard]] CMCRT_INLINE Vec lowest_digit(const Vec& a) const {
    return field().as_digit(field().mul(a, F::splat(1)));
  }

  CMCRT_INLINE void copy(Vec* out, const Vec* a, size_t count = 1) const {
    for (size_t d = 0; d < count * k_; ++d) out[d] = a[d];
  }

  /// `out` may be the operand.
  CMCRT_INLINE void neg(Vec* out, const Vec* a, size_t count = 1) const {
    for (size_t i = 0; i < count * k_; i += k_) {
      out[i] = field().negated(a[i], true);
      for (size_t d = i + 1; d < i + k_; ++d) out[d] = field().negated(a[d], false);
    }
  }

  // Each digit of a sum waits for the carry from the one before. So sums are queued as columns,
  // and `flush` carries many at once. They read their operands at once, and write only then.

  /// The k columns of a sum that goes to `out`, for the caller to set.
  CMCRT_INLINE Single* queue(Vec* out) {
    CMCRT_REQUIRE(queued_ < kCarried);
    targets_[queued_] = out;
    return &columns_[queued_++ * k_];
  }
  /// kLong is for columns that need long_digit.
  template <bool kLong = false>
  void flush() {
    carry<kLong>(columns_.data(), targets_.data(), std::exchange(queued_, 0), k_);
  }
  /// Call it after each sum, or each two.
  template <bool kLong = false>
  CMCRT_INLINE void flush_if_full() {
    if (queued_ >= kCarried) flush<kLong>();
  }

  /// Of `count` >= 1 elements that begin `step` Vecs apart.
  void sum(Vec* out, const Vec* a, ptrdiff_t step, size_t count) {
    Single* const columns = queue(out);
    for (size_t d = 0; d < k_; ++d) columns[d] = field().column();
    for (size_t left = count; left > 0;) {
      const size_t terms = std::min<size_t>(left, terms_ - 2);
      for (size_t d = 0; d < k_; ++d) {
        Single column = columns[d];
        const Vec* entry = a + d;
        for (size_t i = 0; i < terms; ++i, entry += step) field().add_to(column, *entry);
        columns[d] = column;
      }
      if ((left -= terms) == 0) break;
      a += static_cast<ptrdiff_t>(terms) * step;
      shorten(columns);
    }
  }

  /// out = first + second + the sum of `terms` products a_i b_i. It may be its own operand.
  struct Dot {
    Vec* out;
    const Vec *a, *b, *first, *second;
    size_t terms;
  };
  /// How many Vecs lie from each factor to the next.
  struct Steps {
    ptrdiff_t a, b;
  };

  /// They come in pairs with equally many terms, which may be the same twice. None may read what
  /// another writes. Requires an empty queue.
  void dots(std::span<const Dot> list, const Steps& steps) {
    CMCRT_REQUIRE(list.size() % 2 == 0 && queued_ == 0);
    for (; k_ > 1 && list.size() > kCarried; list = list.subspan(kCarried))
      some_dots_(*this, list.first(kCarried), steps);
    some_dots_(*this, list, steps);
  }
  /// dot(i) for each i below `count`, which it asks for in order.
  template <class Function>
  CMCRT_INLINE void each_dot(size_t count, const Steps& steps, Function dot) {
    std::array<Dot, kCarried> list;
    for (size_t first = 0; first < count; first += kCarried) {
      size_t size = std::min(kCarried, count - first);
      for (size_t i = 0; i < size; ++i) list[i] = dot(first + i);
      if (size % 2 != 0) list[size] = list[size - 1], ++size;
      some_dots_(*this, std::span(list).first(size), steps);
    }
  }

  /// Leaves the same number in these k columns, with one term in each.
  void shorten(Single* columns) const {
    Single carry = field().column();
    for (size_t d = 0; d < k_; ++d) {
      field().merge(carry, columns[d]);
      columns[d] = field().column();
      field().add_to(columns[d], field().digit(carry));
    }
  }

  /// The same integer in every lane, as the sum of its halves of words times the powers of 2^32.
  /// A half may pass p; a carry is then still below 2^32 kMostTerms, which every column allows.
  void load(Vec* out, const Integer& x) const {
    const F& f = field();
    const size_t limbs = mpz_size(x.get_mpz_t()),
                 digit_bits = std::bit_width(std::ranges::min(f.primes())) - 1;
    const size_t length = std::min(k_, bit_length(x) / digit_bits + 2), most = terms_ / 2 - 1;
    const mp_limb_t* const words = mpz_limbs_read(x.get_mpz_t());
    const auto half = [](uint64_t bits)
                          CMCRT_INLINE_LAMBDA { return F::splat(static_cast<uint32_t>(bits)); };
    while (half_powers_.size() < 2 * limbs * k_) add_half_power();
    copy(out, zero());
    for (size_t first = 0; first < limbs; first += most) {
      const size_t end = std::min(limbs, first + most);
      Single carry = f.column();
      for (size_t d = 0; d < length; ++d) {
        Single low = f.column(), high = low;
        f.add_to(low, out[d]);
        for (size_t i = first; i < end; ++i) {
          f.mac(low, half(words[i]), half_powers_[2 * i * k_ + d]);
          f.mac(high, half(words[i] >> 32), half_powers_[(2 * i + 1) * k_ + d]);
        }
        f.merge(low, high);
        f.pass_carry(low, carry);
        out[d] = f.digit(low);
        carry = low;
      }
    }
    if (x < 0) neg(out, out);
  }
  /// A non-negative integer for each lane.
  void load(Vec* out, Integers x) const {
    by_digits(out, [&](auto& column, size_t /*d*/) {
      typename F::Integers digit;
      for (unsigned i = 0; i < F::kLanes; ++i)
        digit[i] = mpz_fdiv_q_ui(x[i].get_mpz_t(), x[i].get_mpz_t(), field().primes()[i]);
      field().add_to(column, F::raw(digit.data()));
    });
  }

  /// Gives use(i, integers) digit i of `count` consecutive elements, in [0, p) and in no set order.
  template <class Function>
  CMCRT_INLINE void store(const Vec* a, size_t count, Function use) const {
    const F f = field();
    Single carries[kCarried];
    for (size_t first = 0; first < count; first += kCarried) {
      const size_t size = std::min(kCarried, count - first);
      for (size_t d = 0; d < k_; ++d) {
        for (size_t i = 0, at = first * k_ + d; i < size; ++i, at += k_) {
          Single column = d == 0 ? f.column() : carries[i];
          f.add_to(column, a[at]);
          typename F::Integers integers;
          F::extract(integers.data(), f.least_digit(column));
          carries[i] = column;
          use(at, integers);
        }
      }
    }
  }
  /// In [0, p^k).
  Integers integers(const Vec* a) const {
    std::vector<typename F::Integers> digits(k_);
    store(a, 1, [&](size_t d, const typename F::Integers& digit) { digits[d] = digit; });
    Integers x;
    for (size_t d = k_; d-- > 0;) {
      for (unsigned i = 0; i < F::kLanes; ++i) x[i] = x[i] * field().primes()[i] + digits[d][i];
    }
    return x;
  }

 private:
  /// fill(column, d) adds what belongs to digit d.
  template <class Function>
  CMCRT_INLINE void by_digits(Vec* out, Function fill) const {
    auto column = field().column();
    for (size_t d = 0; d < k_; ++d) {
      fill(column, d);
      out[d] = field().digit(column);
    }
  }

  void add_half_power() const {
    const size_t at = half_powers_.size();
    const Vec base = F::splat(static_cast<typename F::Word>(uint64_t{1} << 32));
    half_powers_.resize(at + k_);
    by_digits(&half_powers_[at], [&](auto& column, size_t d) {
      if (at > 0) field().mac(column, base, half_powers_[at - k_ + d]);
      if (at + d == 0) field().add_to(column, F::splat(1));
    });
  }

  template <bool kLong>
  CMCRT_INLINE void carry(Single* columns, Vec* const* targets, size_t count, size_t k) const {
    const F f = field();
    const auto digit = [&](Single& column) CMCRT_INLINE_LAMBDA {
      return kLong ? f.long_digit(column) : f.digit(column);
    };
    for (size_t d = 0; d + 1 < k; ++d) {
      Single* at = columns + d;
      for (size_t i = 0; i < count; ++i, at += k) {
        Single column = at[0];
        targets[i][d] = digit(column);
        f.pass_carry(at[1], column);
      }
    }
    for (size_t i = 0; i < count; ++i) {
      Single column = columns[i * k + k - 1];
      targets[i][k - 1] = digit(column);
    }
  }

  using SomeDots = void (*)(PowerRing&, std::span<const Dot>, const Steps&);

  /// Up to kCarried of them. kDigits is k, or 0 where that is too large for one block.
  template <unsigned kDigits>
  static void some_dots(PowerRing& ring, std::span<const Dot> list, const Steps& steps) {
    const size_t k = kDigits > 0 ? kDigits : ring.k_, most = ring.terms_ - 4;
    const Steps step = steps;
    Single* columns = ring.columns_.data();
    for (size_t i = 0; i < list.size(); i += 2, columns += 2 * k) {
      const Dot &x = list[i], &y = list[i + 1];
      CMCRT_REQUIRE(x.terms == y.terms);
      ring.targets_[i] = x.out;
      ring.targets_[i + 1] = y.out;
      if (x.terms * k > most) {
        ring.long_dots(columns, x, y, step);
      } else if constexpr (kDigits > 0) {
        ring.block<kDigits>(columns, columns + k, x, y, step, 0);
      } else {
        ring.blocks(columns, x, y, step);
      }
    }
    ring.carry<false>(ring.columns_.data(), ring.targets_.data(), list.size(), k);
  }
  /// With one digit there is no carry to wait for.
  static void plain_dots(PowerRing& ring, std::span<const Dot> list, const Steps& steps) {
    const Pair pair = ring.pair_;
    const auto [a_step, b_step] = steps;
    const size_t most = ring.terms_ - 4;
    for (size_t i = 0; i < list.size(); i += 2) {
      const Dot &x = list[i], &y = list[i + 1];
      if (x.terms > most) {
        some_dots<0>(ring, list.subspan(i, 2), steps);
        continue;
      }
      Column sum = pair.column(), other = sum;
      pair.add_to(sum, Both{{*x.first, *y.first}});
      pair.add_to(other, Both{{*x.second, *y.second}});
      const Vec *xa = x.a, *ya = y.a, *xb = x.b, *yb = y.b;
      for (size_t left = x.terms; left > 0; left -= 2) {
        pair.mac(sum, Both{{*xa, *ya}}, Both{{*xb, *yb}});
        if (left == 1) break;
        pair.mac(other, Both{{xa[a_step], ya[a_step]}}, Both{{xb[b_step], yb[b_step]}});
        xa += 2 * a_step, ya += 2 * a_step, xb += 2 * b_step, yb += 2 * b_step;
      }
      pair.merge(sum, other);
      const Both digit = pair.digit(sum);
      *x.out = digit[0];
      *y.out = digit[1];
    }
  }
  static SomeDots choose_dots(size_t k) {
    return k == 1 ? plain_dots : k == 2 ? some_dots<2> : k == 3 ? some_dots<3> : some_dots<0>;
  }

  /// The lowest digits have the fewest terms, so the narrow block goes there.
  [[gnu::noinline]] void blocks(Single* columns, const Dot& x, const Dot& y,
                                const Steps& steps) const {
    Single* const second = columns + k_;
    size_t d = (k_ - 1) % kColumns + 1;
    if (d == 1) block<1>(columns, second, x, y, steps, 0);
    if (d == 2) block<2>(columns, second, x, y, steps, 0);
    if constexpr (kColumns > 2) {
      if (d == 3) block<3>(columns, second, x, y, steps, 0);
      if (d == 4) block<4>(columns, second, x, y, steps, 0);
    }
    for (; d < k_; d += kColumns) block<kColumns>(columns, second, x, y, steps, d);
  }

  /// In pieces, each of which has the last as its addend.
  [[gnu::noinline]] void long_dots(Single* columns, Dot x, Dot y, const Steps& steps) {
    const std::array<Vec*, 2> partial{&constants_[k_], &constants_[2 * k_]};
    for (size_t left = x.terms;;) {
      const size_t terms = x.terms = std::min(left, (terms_ - 4) / k_);
      blocks(columns, x, y, steps);
      if ((left -= terms) == 0) return;
      carry<false>(columns, partial.data(), 2, k_);
      const auto done = static_cast<ptrdiff_t>(terms);
      x = {x.out, x.a + done * steps.a, x.b + done * steps.b, partial[0], zero(), 0};
      y = {y.out, y.a + done * steps.a, y.b + done * steps.b, partial[1], zero(), 0};
    }
  }

  /// kWidth columns of both results, from digit d.
  template <unsigned kWidth>
  CMCRT_INLINE void block(Single* first, Single* second, const Dot& x, const Dot& y,
                          const Steps& steps, size_t d) const {
    Column sums[kWidth];
    CMCRT_UNROLL
    for (unsigned j = 0; j < kWidth; ++j) {
      sums[j] = pair_.column();
      pair_.add_to(sums[j], Both{{x.first[d + j], y.first[d + j]}});
      pair_.add_to(sums[j], Both{{x.second[d + j], y.second[d + j]}});
    }
    const auto [a_step, b_step] = steps;
    const size_t count = x.terms;
    // Each digit of a that meets all the columns, and then those that meet only the upper ones.
    for (size_t e = 0; e < d; ++e) {
      const Vec *xa = x.a + e, *ya = y.a + e, *xb = x.b + (d - e), *yb = y.b + (d - e);
      for (size_t i = 0; i < count; ++i, xa += a_step, ya += a_step, xb += b_step, yb += b_step) {
        const Both factor{{*xa, *ya}};
        CMCRT_UNROLL
        for (unsigned j = 0; j < kWidth; ++j) pair_.mac(sums[j], factor, Both{{xb[j], yb[j]}});
      }
    }
    const Vec *xa = x.a + d, *ya = y.a + d, *xb = x.b, *yb = y.b;
    for (size_t i = 0; i < count; ++i, xa += a_step, ya += a_step, xb += b_step, yb += b_step) {
      CMCRT_UNROLL
      for (unsigned e = 0; e < kWidth; ++e) {
        const Both factor{{xa[e], ya[e]}};
        CMCRT_UNROLL
        for (unsigned j = e; j < kWidth; ++j)
          pair_.mac(sums[j], factor, Both{{xb[j - e], yb[j - e]}});
      }
    }
    CMCRT_UNROLL
    for (unsigned j = 0; j < kWidth; ++j) {
      first[d + j] = sums[j][0];
      second[d + j] = sums[j][1];
    }
  }

  /// How many sums are carried together: enough to hide the latency of a digit.
  static constexpr size_t kCarried = 12;

  Pair pair_;
  size_t k_;
  unsigned terms_;
  SomeDots some_dots_;
  std::vector<Vec> constants_;  ///< 0, and room for two elements.
  /// The powers of 2^32 that `load` has needed. A ring belongs to one thread.
  mutable std::vector<Vec> half_powers_;
  std::array<Vec*, kCarried> targets_{};
  std::vector<Single> columns_;
  size_t queued_ = 0;
};

}  // namespace cmcrt
