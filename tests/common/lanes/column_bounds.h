// The trial of Columns against GMP, at every size of prime and with the largest digits. Include it
// after a lane type's header.
#pragma once

#include "common/lanes/field.h"

namespace cmcrt {

template <class F>
class ColumnBounds {
 public:
  static Faults trial() {
    Faults faults;
    SeededRandom random(3);
    for (unsigned bits = 9; bits <= 62; ++bits) {
      // Both ends of each size, and just below the limit of the primes and of the factors.
      const uint64_t end = uint64_t{1} << bits;
      for (uint64_t p : {end / 2 + 16, end - end / 4, end - std::min(end / 8, uint64_t{1} << 15),
                         end - std::min(end / 16, uint64_t{1} << 11), end}) {
        while (!is_prime(--p)) continue;
        if (!F::fits(p, 1) || F::column_terms(p) < 7) continue;
        for (unsigned round = 0; round < 8; ++round) {
          if (!ColumnBounds(p, random, round).is_right())
            faults.push_back("modulo " + std::to_string(p) + ", round " + std::to_string(round));
        }
      }
    }
    return faults;
  }

 private:
  using Vec = typename F::Vec;
  using Word = typename F::Word;
  using Words = std::array<Word, F::kLanes>;

  /// Round 0 has the largest operands, and each later one draws them from a wider range below that.
  ColumnBounds(uint64_t p, SeededRandom& random, unsigned round)
      : field_(p, 1), p_(p), random_(random), round_(round), column_(field_.column()) {}

  /// Each column takes the carry of the one before.
  bool is_right() {
    const unsigned most = F::column_terms(p_) - 1;
    for (const unsigned terms : {most, most, 1U, 2U, most}) {
      add_products(terms, p_ - 1);
      take(field_.digit(column_));
    }
    add_products(most, p_ - 1);
    take_least();
    // A last term makes it a multiple of p.
    add_products(most - 1, p_ - 1);
    Words gaps;
    for (unsigned i = 0; i < F::kLanes; ++i) gaps[i] = static_cast<Word>(residue(-exact_[i], p_));
    field_.add_to(column_, F::fetch(gaps.data()));
    for (unsigned i = 0; i < F::kLanes; ++i) exact_[i] += static_cast<uint64_t>(gaps[i]);
    field_.drop_zero(column_);
    take(F::zero());
    for (unsigned repeat = 0; repeat < 2 && p_ < (uint64_t{1} << 52); ++repeat) {
      // Few enough for the portable lanes, whose transform primes are larger.
      const unsigned terms = std::is_signed_v<Word> ? kMostLongTerms : 31;
      add_products(terms, uint64_t{1} << 45, p_ / 2 + 1);
      take(field_.long_digit(column_));
    }
    return is_right_;
  }

  /// Even lanes are positive, and odd ones negative if a Word has a sign.
  Words draw(uint64_t largest, bool has_signs) {
    largest = std::min(largest, F::kLargestFactor);
    Words words;
    for (unsigned i = 0; i < F::kLanes; ++i) {
      const uint64_t range = round_ == 0 ? 0 : largest >> (7 - round_) * 2;
      words[i] = static_cast<Word>(largest - random_.below(range + 1));
      if (std::is_signed_v<Word> && has_signs && i % 2 != 0) words[i] = -words[i];
    }
    return words;
  }

  void add_products(unsigned terms, uint64_t first, uint64_t second = 0) {
    while (terms > 0) {
      const Words a = draw(first, true), b = draw(second == 0 ? first : second, false);
      const unsigned copies = terms / 2 + 1;
      terms -= copies;
      for (unsigned i = 0; i < copies; ++i)
        field_.mac(column_, F::fetch(a.data()), F::fetch(b.data()));
      for (unsigned i = 0; i < F::kLanes; ++i)
        exact_[i] += Integer(static_cast<int64_t>(a[i])) * static_cast<int64_t>(b[i]) * copies;
    }
  }

  void take(const Vec& digit) {
    take(digit, -static_cast<int64_t>(largest_digit()), largest_digit());
  }
  void take_least() { take(field_.least_digit(column_), 0, p_ - 1); }
  void take(const Vec& digit, int64_t least, uint64_t largest) {
    Words words;
    F::put(words.data(), digit);
    for (unsigned i = 0; i < F::kLanes; ++i) {
      const auto value = static_cast<int64_t>(words[i]);
      exact_[i] -= value;
      is_right_ &=
          value >= least && value <= static_cast<int64_t>(largest) && residue(exact_[i], p_) == 0;
      exact_[i] /= p_;
    }
  }
  [[nodiscard]] uint64_t largest_digit() const { return std::min(p_ - 1, F::kLargestFactor); }

  F field_;
  uint64_t p_;
  SeededRandom& random_;
  unsigned round_;
  typename F::Column column_;
  std::array<Integer, F::kLanes> exact_;  ///< What the column should hold.
  bool is_right_ = true;
};

}  // namespace cmcrt
