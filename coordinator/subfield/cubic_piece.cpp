// A cubic field of discriminant E < 0 has a reduced binary cubic form (Cremona, "Reduction of
// binary cubic and quartic forms"). Its leading coefficient a and its seminvariants P and U satisfy
// U^2 = 4 P^3 - 27 E a^2, and X^3 - 3 P X - U generates the field. So for each a in turn, a sieve
// finds the P that make the right side a square.
#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include "common/arith/big_field.h"
#include "common/arith/word.h"
#include "coordinator/subfield/fixed_complex.h"
#include "coordinator/subfield/pieces.h"

namespace cmcrt {
namespace {

/// For one modulus: the P at which 4 P^3 + C is a square, as bits.
class SquareFilter {
 public:
  explicit SquareFilter(uint32_t modulus) : modulus_(modulus), is_square_(modulus) {
    for (uint32_t x = 0; x < modulus; ++x) is_square_[x * x % modulus] = 1;
    words_.resize(modulus * (kRun / modulus + 2));
  }

  /// How many words `run` gives.
  static constexpr size_t kRun = 256;

  /// Bit i of word w then stands for P = first + 64 w + i.
  void prepare(const Integer& C, int64_t first) {
    std::array<uint8_t, kMostModulus> passes{};
    const uint64_t constant = residue(C, modulus_);
    for (uint64_t i = 0, P = signed_residue(first, modulus_); i < modulus_; ++i, ++P)
      passes[i] = is_square_[(4 * P * P * P + constant) % modulus_];
    for (size_t w = 0, i = 0; w < modulus_; ++w) {
      words_[w] = 0;
      for (unsigned bit = 0; bit < 64; ++bit, i = i + 1 == modulus_ ? 0 : i + 1)
        words_[w] |= uint64_t{passes[i]} << bit;
    }
    for (size_t w = modulus_; w < words_.size(); ++w) words_[w] = words_[w - modulus_];
  }

  [[nodiscard]] const uint64_t* run(uint64_t word) const { return &words_[word % modulus_]; }

 private:
  static constexpr size_t kMostModulus = 128;
  uint32_t modulus_;
  std::vector<uint8_t> is_square_;
  std::vector<uint64_t> words_;
};

class CubicSieve {
 public:
  CubicSieve() {
    // Each passes about half. The first are powers, for which that holds at 2 and 3 too.
    for (const uint32_t modulus : {64, 81, 25, 49, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53})
      filters_.emplace_back(modulus);
  }

  std::optional<Piece> run(int64_t E, int64_t a, const std::function<bool(const Piece&)>& test) {
    const Integer C = Integer(-E) * (27 * a * a);
    const auto first = -static_cast<int64_t>(std::cbrt(C.get_d() / 4)) - 1;
    const auto last = static_cast<int64_t>(std::sqrt(static_cast<double>(-E) / 3)) + 1;
    for (SquareFilter& filter : filters_) filter.prepare(C, first);
    std::array<uint64_t, SquareFilter::kRun> passed{};
    for (int64_t word = 0; first + 64 * word <= last; word += std::ssize(passed)) {
      passed.fill(UINT64_MAX);
      for (size_t f = 0; f < filters_.size(); f += 4) {
        const std::array words{filters_[f].run(word), filters_[f + 1].run(word),
                               filters_[f + 2].run(word), filters_[f + 3].run(word)};
        for (size_t i = 0; i < passed.size(); ++i)
          passed[i] &= words[0][i] & words[1][i] & words[2][i] & words[3][i];
      }
      for (int64_t i = 0; i < std::ssize(passed); ++i) {
        for (uint64_t bits = passed[i]; bits != 0; bits &= bits - 1) {
          const Integer P = first + 64 * (word + i) + std::countr_zero(bits);
          const auto U = P <= last ? exact_square_root(4 * P * P * P + C) : std::nullopt;
          if (!U) continue;
          if (Piece f{-*U, -3 * P, 0, 1}; test(f)) return f;
        }
      }
    }
    return std::nullopt;
  }

 private:
  std::vector<SquareFilter> filters_;
};

int64_t most_leading_coefficient(int64_t E) {
  return static_cast<int64_t>(std::sqrt(std::sqrt(static_cast<double>(-E) * 16 / 27))) + 1;
}

}  // namespace

std::optional<Piece> find_cubic(int64_t D, const std::function<bool(const Piece&)>& test,
                                const std::stop_token& stop) {
  // The class group of an order with a larger conductor has the characters of a smaller one's.
  std::vector<int64_t> discriminants{D};
  for (const auto& [ell, exponent] : factor(-D)) {
    const auto square = static_cast<int64_t>(ell * ell);
    for (size_t i = 0, end = discriminants.size(); i < end; ++i) {
      for (int64_t E = discriminants[i], left = conductor_valuation(D, ell); left > 0; --left)
        discriminants.push_back(E /= square);
    }
  }
  CubicSieve sieve;
  for (int64_t a = 1; a <= most_leading_coefficient(D); ++a) {
    for (const int64_t E : discriminants) {
      throw_if_stopped(stop);
      if (a > most_leading_coefficient(E)) continue;
      if (auto found = sieve.run(E, a, test)) return found;
    }
  }
  return std::nullopt;
}

// |P| is at most 2 sqrt|D|, and so U is at most 6 |D|^(3/4), apart from the rounding of a.
size_t cubic_root_bits(int64_t D) {
  const Integer root = sqrt(sqrt(Integer(-D))) + 2;
  return root_bits({6 * root * root * root, 6 * root * root, 0, 1});
}

}  // namespace cmcrt
