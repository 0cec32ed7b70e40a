// The trials of lane_trials.h, over any lane type. Include it after that type's header.
#pragma once

#include "common/lanes/integer_reducer.h"
#include "common/lanes/transform.h"
#include "tests/common/lanes/column_bounds.h"
#include "tests/common/lanes/power_bounds.h"

namespace cmcrt {

template <class F>
class LaneBounds {
 public:
  static LaneTrials trials() {
    return {edges, sums, small_sums, integers, transforms, nullptr, nullptr, misuse};
  }

 private:
  template <class>
  friend class LaneBounds;
  using Vec = typename F::Vec;
  using Word = typename F::Word;
  using Integers = typename F::Integers;

  static uint64_t largest_fitting(unsigned terms) {
    uint64_t top = 0;
    for (unsigned bit = 63; bit-- > 0;) {
      if (F::fits(top | uint64_t{1} << bit, terms)) top |= uint64_t{1} << bit;
    }
    return top;
  }

  /// The largest primes that fit, or the least; with several lanes the last takes the other end.
  static F field_at(bool largest, unsigned terms) {
    uint64_t top = largest_fitting(terms);
    Integers primes;
    for (uint64_t i = 0, low = 256; i < F::kLanes; ++i) {
      const bool high = largest != (i > 0 && i + 1 == F::kLanes);
      uint64_t& p = high ? top : low;
      while (!is_prime(p)) high ? --p : ++p;
      primes[i] = high ? p-- : p++;
    }
    return F(primes, terms);
  }

  /// The internal forms at the ends of what is tight, and some between.
  static std::vector<Vec> extremes(const F& field) {
    SeededRandom random(1);
    std::vector<Vec> values;
    for (int kind = 0; kind < 12; ++kind) {
      std::array<Word, F::kLanes> words;
      for (unsigned i = 0; i < F::kLanes; ++i) {
        const uint64_t p = field.primes()[i], top = std::min(F::kUnit * p - 1, F::kLargestFactor);
        const std::array<uint64_t, 6> sizes{top,      0, 1, std::min(p - 1, top), std::min(p, top),
                                            p / 2 + 1};
        words[i] = static_cast<Word>(kind < 6 ? sizes[kind] : random.below(top));
      }
      values.push_back(F::fetch(words.data()));
      if constexpr (std::is_signed_v<Word>) {
        for (Word& word : words) word = -word;
        values.push_back(F::fetch(words.data()));
      }
    }
    return values;
  }

  /// The residue that an internal form stands for, found without the lanes' arithmetic.
  static uint64_t meaning(const F& field, const Vec& a, unsigned lane) {
    std::array<Word, F::kLanes> words;
    F::put(words.data(), a);
    const uint64_t p = field.primes()[lane];
    const uint64_t R = power_mod(2, std::is_signed_v<Word> ? 0 : F::kLanes == 1 ? 64 : 52, p);
    return multiply_mod(signed_residue(static_cast<int64_t>(words[lane]), p), inverse_mod(R, p), p);
  }

  /// The result must be tight, and stand for expected(lane, p).
  template <class Expected>
  static void expect(Faults& faults, const char* what, const F& field, const Vec& result,
                     const Expected& expected) {
    std::array<Word, F::kLanes> words;
    F::put(words.data(), result);
    for (unsigned i = 0; i < F::kLanes; ++i) {
      const uint64_t p = field.primes()[i], wanted = expected(i, p);
      const auto size = static_cast<uint64_t>(std::abs(static_cast<int64_t>(words[i])));
      const bool tight = size < F::kUnit * p && size <= F::kLargestFactor;
      if (!tight || meaning(field, result, i) != wanted || field.store(result)[i] != wanted ||
          (field.zeros(result) >> i & 1) != (wanted == 0 ? 1U : 0U))
        faults.push_back(std::string(what) + " modulo " + std::to_string(p));
    }
  }

  static Faults edges() {
    Faults faults;
    for (const bool largest : {true, false}) {
      const F one = field_at(largest, 1), f = field_at(largest, 16);
      // Primes just below kLargestFactor take the largest quotients.
      uint64_t middle = std::min(one.primes()[0], F::kLargestFactor);
      while (!is_prime(middle)) --middle;
      for (const F& field : {one, f, F(middle, 1)}) {
        for (const Vec& a : extremes(field)) {
          for (const Vec& b : extremes(field)) {
            const auto x = [&](unsigned i) { return meaning(field, a, i); };
            const auto y = [&](unsigned i) { return meaning(field, b, i); };
            expect(faults, "add", field, field.add(a, b),
                   [&](unsigned i, uint64_t p) { return (x(i) + y(i)) % p; });
            expect(faults, "sub", field, field.sub(a, b),
                   [&](unsigned i, uint64_t p) { return (x(i) + p - y(i)) % p; });
            expect(faults, "mul", field, field.mul(a, b),
                   [&](unsigned i, uint64_t p) { return multiply_mod(x(i), y(i), p); });
          }
        }
      }
      for (const Vec& a : extremes(f)) {  // 4 units times 4 units are all 16 terms.
        for (const Vec& b : extremes(f)) {
          const Vec four_a = f.plus(f.plus(a, a), f.plus(a, a));
          const Vec difference = f.template minus<3>(a, f.plus(b, f.plus(b, b)));
          expect(
              faults, "plus and minus", f, f.mul(four_a, difference), [&](unsigned i, uint64_t p) {
                const uint64_t x = meaning(f, a, i), y = meaning(f, b, i);
                return multiply_mod(multiply_mod(4, x, p), (x + multiply_mod(p - 3, y, p)) % p, p);
              });
        }
      }
    }
    return faults;
  }

  static Faults sums() {
    Faults faults;
    for (const unsigned terms : {2U, 32U, kMostTerms}) {
      for (const bool largest : {true, false}) {
        const F field = field_at(largest, terms);
        const std::vector<Vec> values = extremes(field);
        for (const Vec& a : values) {
          for (const Vec& b : {values[0], values[1], values.back()}) {
            auto sum = field.product(a, b);
            for (unsigned k = 1; k < terms; ++k) field.mac(sum, a, b);
            expect(faults, "a full sum", field, field.reduce(sum), [&](unsigned i, uint64_t p) {
              return multiply_mod(multiply_mod(meaning(field, a, i), meaning(field, b, i), p),
                                  terms, p);
            });
          }
        }
      }
    }
    return faults;
  }

  static Faults small_sums() {
    Faults faults;
    for (const unsigned terms : {1U, 16U, kMostTerms}) {
      for (const F& field : {field_at(true, terms), F(257, terms)}) {
        const uint64_t room = (uint64_t{1} << F::kSmallBits) / std::ranges::max(field.primes());
        if (room == 0) continue;
        const uint64_t most = room - 1;
        for (const Vec& a : extremes(field)) {
          const uint64_t half = most / 2;
          Vec sum = F::mac_small(F::zero(), a, static_cast<Word>(half));
          sum = F::mac_small(sum, a, static_cast<Word>(most - half));
          expect(
              faults, "a full small sum", field, field.reduce_small(sum),
              [&](unsigned i, uint64_t p) { return multiply_mod(meaning(field, a, i), most, p); });
        }
      }
    }
    return faults;
  }

  static Faults integers() {
    Faults faults;
    for (const bool largest : {true, false}) {
      const F field = field_at(largest, 2);
      const uint64_t widest = (uint64_t{1} << F::kWideBits) - 1;
      const Vec a = extremes(field)[0];
      // As an internal form, the integer stands for itself times the form 1.
      expect(faults, "the widest factor", field, field.mul(F::splat(static_cast<Word>(widest)), a),
             [&](unsigned i, uint64_t p) {
               return multiply_mod(multiply_mod(widest, meaning(field, F::splat(1), i), p),
                                   meaning(field, a, i), p);
             });
      if constexpr (std::is_same_v<F, typename F::Wide>) {
        const F roomy = field_at(largest, kMostTerms);
        auto sum = roomy.product(F::splat(static_cast<Word>(widest)), a);
        for (unsigned k = 1; k < kMostTerms; ++k)
          roomy.mac(sum, F::splat(static_cast<Word>(widest)), a);
        const Vec once = roomy.mul(F::splat(static_cast<Word>(widest)), a);
        expect(faults, "a full sum of the widest factors", roomy, roomy.reduce(sum),
               [&](unsigned i, uint64_t p) {
                 return multiply_mod(meaning(roomy, once, i), kMostTerms, p);
               });
      }
      IntegerReducer<F> reduced(field);
      for (const unsigned limbs : {0U, 1U, kMostTerms / 2, kMostTerms / 2 + 1}) {
        for (const int sign : {1, -1}) {
          const Integer x = sign * ((Integer(1) << 64 * limbs) - 1);
          expect(faults, "a long integer", field, reduced(x),
                 [&](unsigned /*lane*/, uint64_t p) { return residue(x, p); });
        }
      }
    }
    return faults;
  }

  /// Squares, against the plain sum: cyclic ones, and truncated ones of every shape. The sizes are
  /// on both sides of the cached block and of the tight one, with odd and even numbers of layers.
  static Faults transforms() {
    using G = typename F::Lazy;
    using Lazy = LaneBounds<G>;
    Faults faults;
    const std::vector<TransformPrime> primes = transform_primes(G::kTransformBits, G::kLanes);
    Transform<G> transform(primes.data());
    const G& field = transform.field();
    const auto values = Lazy::extremes(field);
    SeededRandom random(2);
    for (const size_t count : {1, 2, 3, 4, 5, 8, 11, 24, 128, 129, 255, 256, 512, 700, 1024, 2048,
                               4096, 1 << 17, (1 << 17) + 9}) {
      const size_t n = std::bit_ceil(count);
      const size_t length = count == n ? n : (count + 1) / 2;
      for (const bool all_largest : {true, false}) {
        std::vector<typename G::Vec> a(n);
        std::array<std::vector<uint64_t>, G::kLanes> plain;
        for (size_t k = 0; k < length; ++k) {
          const auto entry = values[all_largest ? 0 : random.below(values.size())];
          for (unsigned unit = 0; unit < 9; ++unit) a[k] = field.plus(a[k], entry);
          const auto integers = field.store(entry);
          for (unsigned i = 0; i < G::kLanes; ++i)
            plain[i].push_back(9 * integers[i] % primes[i].p);
        }
        transform.prepare(count);
        transform.forward(a.data(), length, count);
        for (size_t k = 0; k < count; ++k) a[k] = field.mul(a[k], field.reduce_small(a[k]));
        transform.backward(a.data(), count);
        for (size_t k = 0; k<count; k += n> 4096 ? n / 3 : 1 + k / 8) {
          Lazy::expect(faults, "a transform", field, field.reduce_small(a[k]),
                       [&](unsigned i, uint64_t p) {
                         uint64_t sum = 0;
                         for (size_t e = 0; e < length; ++e) {
                           if (const size_t other = (n + k - e) & (n - 1); other < length)
                             sum = (sum + multiply_mod(plain[i][e], plain[i][other], p)) % p;
                         }
                         return multiply_mod(sum, n, p);
                       });
        }
      }
    }
    return faults;
  }

  /// Each of these is one step past what the trials above do, on values that would come out right.
  static Faults misuse() {
    Faults faults;
    const F field(257, 4);
    const Vec one = field.one(), two = field.plus(one, one);
    const auto refused = [&](const char* what, const auto& action) {
      try {
        action();
        faults.emplace_back(what);
      } catch (const BrokenContract&) {
        // As it should.
      }
    };
    refused("a sum of five terms", [&] {
      auto sum = field.product(two, two);
      field.mac(sum, one, one);
    });
    refused("a product of six terms", [&] { field.mul(two, field.plus(two, one)); });
    refused("adding what is not tight", [&] { field.add(two, one); });
    refused("testing what is not tight", [&] { field.zeros(two); });
    refused("subtracting too much", [&] { field.template minus<1>(one, two); });
    refused("a word that is no element", [&] { field.add(F::splat(1000), one); });
    refused("an integer past its prime", [&] { field.load(F::repeated(257)); });
    refused("a prime that does not fit", [&] { return F((largest_fitting(4) + 1) | 1, 4); });
    if (const F top = field_at(true, 1); top.primes()[0] > F::kLargestFactor) {
      refused("too large a factor",
              [&] { top.mul(F::raw(F::repeated(F::kLargestFactor + 1).data()), top.one()); });
    }
    refused("too large a small sum", [&] {
      const uint64_t room = (uint64_t{1} << F::kSmallBits) / 257;
      field.reduce_small(F::mac_small(F::zero(), one, static_cast<Word>(room)));
    });
    return faults;
  }
};

template <LaneCore Core>
LaneTrials lane_trials() {
  LaneTrials trials = LaneBounds<Field<Core>>::trials();
  trials.columns = ColumnBounds<Field<Core>>::trial;
  trials.powers = power_trial<Field<Core>>;
  return trials;
}

}  // namespace cmcrt
