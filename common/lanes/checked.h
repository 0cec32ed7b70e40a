// The contracts of contract.h, executed: in the checked build every lane type is wrapped in this.
//
// Each value carries the size that its history allows, so a kernel that could overflow fails here
// on any input, and not only on an unlucky one. The values themselves are held to those sizes too.
#pragma once

#include "common/lanes/prelude.h"

namespace cmcrt {

template <class Plain>
struct SizedVec {
  SizedVec() : value() {}
  SizedVec(Plain x, uint64_t units, bool reduced) : value(x), size(units), tight(reduced) {}

  Plain value;
  uint64_t size = 0;  ///< In units.
  bool tight = true;
};

template <class Core>
class CheckedCore : public Core {
 public:
  using Word = typename Core::Word;
  using Vec = SizedVec<typename Core::Vec>;
  struct Sum {
    typename Core::Sum value;
    uint64_t terms;
  };
  struct Column {
    typename Core::Column value;
    uint64_t terms;
  };

  CheckedCore(const uint64_t* primes, unsigned terms) : Core(primes, terms), terms_(terms) {
    CMCRT_REQUIRE(terms >= 1 && terms <= kMostTerms);
    for (unsigned i = 0; i < Core::kLanes; ++i) {
      CMCRT_REQUIRE(primes[i] > 256 && primes[i] % 2 == 1 && Core::fits(primes[i], terms));
      primes_[i] = static_cast<Word>(primes[i]);
      units_[i] = static_cast<Word>(Core::kUnit * primes[i]);
      largest_ = std::max(largest_, primes[i]);
    }
  }

  [[gnu::noinline]] Vec add(const Vec& a, const Vec& b) const {
    return made(Core::add(tight(a), tight(b)));
  }
  [[gnu::noinline]] Vec sub(const Vec& a, const Vec& b) const {
    return made(Core::sub(tight(a), tight(b)));
  }

  [[gnu::noinline]] Vec plus(const Vec& a, const Vec& b) const {
    CMCRT_REQUIRE(holds(a) && holds(b));
    return {Core::plus(a.value, b.value), a.size + b.size, false};
  }

  template <unsigned K>
  [[gnu::noinline]] Vec minus(const Vec& a, const Vec& b) const {
    CMCRT_REQUIRE(holds(a) && holds(b) && b.size <= K);
    return {Core::template minus<K>(a.value, b.value), a.size + K, false};
  }

  [[gnu::noinline]] Vec mul(const Vec& a, const Vec& b) const {
    counted(0, a, b);
    return made(Core::mul(a.value, b.value));
  }

  [[gnu::noinline]] Sum product(const Vec& a, const Vec& b) const {
    return {Core::product(a.value, b.value), counted(0, a, b)};
  }

  [[gnu::noinline]] void mac(Sum& sum, const Vec& a, const Vec& b) const {
    sum.terms = counted(sum.terms, a, b);
    Core::mac(sum.value, a.value, b.value);
  }

  [[gnu::noinline]] Vec reduce(const Sum& sum) const { return made(Core::reduce(sum.value)); }

  static Vec mac_small(const Vec& sum, const Vec& a, Word factor) {
    CMCRT_REQUIRE(a.size <= 1 && factor >= 0);
    return {Core::mac_small(sum.value, a.value, factor), sum.size + static_cast<uint64_t>(factor),
            false};
  }

  [[gnu::noinline]] Vec reduce_small(const Vec& sum) const {
    CMCRT_REQUIRE(sum.size < (uint64_t{1} << Core::kSmallBits) / largest_);
    return made(Core::reduce_small(sum.value));
  }

  Column column() const { return {Core::column(), 0}; }
  /// A sum from mac_small may be added too.
  [[gnu::noinline]] void add_to(Column& column, const Vec& a) const {
    CMCRT_REQUIRE(a.tight || a.size < (uint64_t{1} << Core::kSmallColumnBits) / largest_);
    Core::add_to(column.value, a.value);
    ++column.terms;
  }
  [[gnu::noinline]] void mac(Column& column, const Vec& a, const Vec& b) const {
    CMCRT_REQUIRE(a.tight && b.tight && within(b, primes_, 1) && are_factors(a, b));
    Core::mac(column.value, a.value, b.value);
    ++column.terms;
  }
  [[gnu::noinline]] void merge(Column& column, const Column& other) const {
    Core::merge(column.value, other.value);
    column.terms += other.terms;
  }
  [[gnu::noinline]] void pass_carry(Column& column, const Column& carry) const {
    CMCRT_REQUIRE(carry.terms <= 1);
    Core::pass_carry(column.value, carry.value);
    ++column.terms;
  }
  [[gnu::noinline]] Vec digit(Column& column) const {
    return taken(Core::digit(column.value), column, Core::column_terms(largest_));
  }
  /// Lanes that have failed may have another digit, whose carry must not upset the others' checks.
  [[gnu::noinline]] void drop_zero(Column& column) const { digit(column); }
  [[gnu::noinline]] Vec long_digit(Column& column) const {
    return taken(Core::long_digit(column.value), column, kMostLongTerms + 3);
  }
  [[gnu::noinline]] Vec least_digit(Column& column) const {
    return taken(Core::least_digit(column.value), column, Core::column_terms(largest_));
  }
  [[gnu::noinline]] Vec residue(const Column& column) const {
    CMCRT_REQUIRE(column.terms <= Core::column_terms(largest_));
    return made(Core::residue(column.value));
  }
  [[gnu::noinline]] Vec as_digit(const Vec& a) const { return made(Core::as_digit(tight(a))); }
  [[gnu::noinline]] Vec negated(const Vec& digit, bool lowest) const {
    return made(Core::negated(tight(digit), lowest));
  }

  [[gnu::noinline]] unsigned zeros(const Vec& a) const { return Core::zeros(tight(a)); }
  [[gnu::noinline]] Vec canonical(const Vec& a) const { return made(Core::canonical(tight(a))); }
  [[gnu::noinline]] Vec lift(const Vec& a) const { return made(Core::lift(tight(a))); }

  static Vec select(unsigned lanes, const Vec& a, const Vec& b) {
    return {Core::select(lanes, a.value, b.value), std::max(a.size, b.size), a.tight && b.tight};
  }

  // To and from the lane type itself, which transforms work on.
  static typename Core::Vec unchecked(const Vec& a) { return stored(a); }
  static Vec checked(typename Core::Vec a) { return {a, 1, true}; }

  // Memory keeps no sizes, so only tight values may go there.
  static Vec raw(const uint64_t* integers) { return {Core::raw(integers), 1, true}; }
  static Vec fetch(const Word* words) { return {Core::fetch(words), 1, true}; }
  static Vec splat(Word word) { return {Core::splat(word), 1, true}; }
  static void extract(uint64_t* integers, const Vec& a) { Core::extract(integers, stored(a)); }
  static void put(Word* words, const Vec& a) { Core::put(words, stored(a)); }
  static void append(Word* words, const Vec& a, unsigned lanes) {
    Core::append(words, stored(a), lanes);
  }

 private:
  using Words = std::array<Word, Core::kLanes>;
  static constexpr bool kWide = std::is_same_v<Core, typename Core::Wide>;

  CMCRT_INLINE static bool within(const Vec& a, const Words& bounds, Word times) {
    Word words[Core::kLanes];
    Core::put(words, a.value);
    unsigned outside = 0;
    for (unsigned i = 0; i < Core::kLanes; ++i) {
      outside += words[i] > bounds[i] * times;
      if constexpr (std::is_signed_v<Word>) outside += -words[i] > bounds[i] * times;
    }
    return outside == 0;
  }

  CMCRT_INLINE static bool at_most(const Vec& a, uint64_t bound) {
    Words ones;
    ones.fill(1);
    return within(a, ones, static_cast<Word>(bound));
  }

  CMCRT_INLINE static bool are_factors(const Vec& a, const Vec& b) {
    return at_most(a, Core::kLargestFactor) && at_most(b, Core::kLargestFactor);
  }

  /// The wide variant reduces even what `plus` and `minus` give.
  CMCRT_INLINE bool holds(const Vec& a) const {
    return within(a, units_, static_cast<Word>(kWide ? 1 : a.size));
  }

  static const typename Core::Vec& stored(const Vec& a) {
    CMCRT_REQUIRE(a.tight);
    return a.value;
  }

  CMCRT_INLINE const typename Core::Vec& tight(const Vec& a) const {
    CMCRT_REQUIRE(a.tight && holds(a));
    return a.value;
  }

  CMCRT_INLINE Vec made(typename Core::Vec value) const {
    const Vec result{value, 1, true};
    CMCRT_REQUIRE(holds(result));
    return result;
  }

  /// The carry that stays in a column counts as one term.
  CMCRT_INLINE Vec taken(typename Core::Vec digit, Column& column, uint64_t most_terms) const {
    CMCRT_REQUIRE(std::exchange(column.terms, 1) <= most_terms &&
                  within({digit, 1, true}, primes_, 1));
    return made(digit);
  }

  /// The terms of a sum once it has this product too.
  CMCRT_INLINE uint64_t counted(uint64_t terms, const Vec& a, const Vec& b) const {
    CMCRT_REQUIRE(are_factors(a, b));
    uint64_t weight = a.size * b.size;
    if (!holds(a) || !holds(b)) {
      const Vec& integer = holds(a) ? b : a;
      CMCRT_REQUIRE(a.tight && b.tight && (holds(a) || holds(b)));
      CMCRT_REQUIRE(at_most(integer, uint64_t{1} << Core::kWideBits));
      weight = kWide ? 1 : terms_;
    }
    CMCRT_REQUIRE(terms + weight <= terms_);
    return terms + weight;
  }

  unsigned terms_;
  Words primes_{}, units_{};
  uint64_t largest_ = 0;
};

template <class Core>
class UncheckedCore : public Core {
 public:
  using Core::Core;
  CMCRT_INLINE static typename Core::Vec unchecked(typename Core::Vec a) { return a; }
  CMCRT_INLINE static typename Core::Vec checked(typename Core::Vec a) { return a; }
};

template <class Core, bool kCheck>
using Checked = std::conditional_t<kCheck, CheckedCore<Core>, UncheckedCore<Core>>;

}  // namespace cmcrt
