#include "analysis/fields/isogeny_search.h"

#include <algorithm>

#include "analysis/fields/reduction_tests.h"
#include "common/arith/word.h"
#include "common/modular/modular_polynomial.h"

namespace cmcrt {
namespace {

using Number = NumberField::Number;

constexpr size_t kMostCurves = 64;       // From each end. Over Q a class has at most 8.
constexpr size_t kMostNormDegree = 200;  // Factoring a larger norm takes minutes.
constexpr uint64_t kLastSievingNorm = 5000;

/// y^2 = x^3 + a x + b, and the degrees that led to it.
struct Reached {
  Number a, b, j;
  std::vector<uint32_t> degrees;
  size_t primes_done = 0;
};

class IsogenySearch {
 public:
  IsogenySearch(const NumberField& K, const std::stop_token& stop) : K_(K), stop_(stop) {}

  /// From both ends, as Elkies' formula cannot arrive at j = 0 or 1728 or leave them.
  std::optional<std::vector<uint32_t>> run(const FieldCurve& first, const FieldCurve& second) {
    ends_ = {{{short_form(first)}, {short_form(second)}}};
    if (isomorphic(ends_[0][0], ends_[1][0])) return std::vector<uint32_t>();
    for (const uint32_t ell : possible_degrees(first)) {
      if ((ell + 1) * K_.degree() > kMostNormDegree && ell > 3) break;
      primes_.push_back(ell);
      for (const unsigned end : {0, 1}) {
        for (size_t i = 0; i < ends_[end].size(); ++i) {
          if (auto chain = expand(end, i)) return chain;
        }
      }
    }
    return std::nullopt;
  }

 private:
  /// Frobenius has an eigenvalue modulo ell if there is an isogeny of that degree.
  [[nodiscard]] std::vector<uint32_t> possible_degrees(const FieldCurve& E) const {
    std::vector<uint32_t> degrees = primes_up_to(kLargestIsogenyPrime);
    find_prime(K_, E.bad_primes, {3, kLastSievingNorm}, stop_, [&](const DegreeOnePrime& prime) {
      const int64_t t = E.trace(prime), discriminant = t * t - 4 * static_cast<int64_t>(prime.p);
      std::erase_if(degrees, [&](uint32_t ell) { return kronecker(discriminant, ell) < 0; });
      return degrees.empty();
    });
    return degrees;
  }

  [[nodiscard]] Reached curve(const Number& a, const Number& b,
                              std::vector<uint32_t> degrees) const {
    return {a, b, K_.quotient(K_.sum({{6912, {a, a, a}}}), K_.sum({{4, {a, a, a}}, {27, {b, b}}})),
            std::move(degrees)};
  }

  [[nodiscard]] Reached short_form(const FieldCurve& E) const {
    return curve(K_.sum({{81, {E.a4}}, {-27, {E.a2, E.a2}}}),
                 K_.sum({{729, {E.a6}}, {-243, {E.a2, E.a4}}, {54, {E.a2, E.a2, E.a2}}}), {});
  }

  /// Whether some u in K multiplies a by u^4 and b by u^6.
  [[nodiscard]] bool isomorphic(const Reached& E, const Reached& other) const {
    if (E.j != other.j) return false;
    NumberField::Polynomial f(E.a.empty() ? 7 : E.b.empty() ? 5 : 3);
    f.back() = E.a.empty() ? E.b : E.b.empty() ? E.a : K_.sum({{1, {E.b, other.a}}});
    f.front() = K_.sum({{-1,
                         {E.a.empty()   ? other.b
                          : E.b.empty() ? other.a
                                        : K_.sum({{1, {other.b, E.a}}})}}});
    return !K_.roots(f).empty();
  }

  [[nodiscard]] std::vector<Reached> by_kernels(const Reached& E, uint32_t ell) const {
    const auto& [a, b] = std::tie(E.a, E.b);
    const NumberField::Polynomial division =
        ell == 2 ? NumberField::Polynomial{b, a, {}, {1}}
                 : NumberField::Polynomial{
                       K_.sum({{-1, {a, a}}}), K_.sum({{12, {b}}}), K_.sum({{6, {a}}}), {}, {3}};
    std::vector<Reached> found;
    for (const Number& x : K_.roots(division)) {
      const int64_t points = ell - 1;
      const Number v = K_.sum({{3 * points, {x, x}}, {points, {a}}});
      const Number w = K_.sum({{4, {x, x, x}}, {4, {a, x}}, {4, {b}}, {1, {x, v}}});
      found.push_back(
          curve(K_.sum({{1, {a}}, {-5, {v}}}), K_.sum({{1, {b}}, {-7, {w}}}), E.degrees));
    }
    return found;
  }

  /// With j' = 18 j b / a, the image has the derivative -j' Phi_X / (ell Phi_Y).
  [[nodiscard]] std::vector<Reached> by_modular_polynomial(const Reached& E, uint32_t ell) const {
    std::vector<Reached> found;
    if (E.a.empty() || E.b.empty()) return found;
    const auto Phi = modular_polynomial(kJ, ell, stop_);
    // Phi is symmetric, so one function gives Phi(x, Y), and its derivative either partial one.
    const auto at = [&](const Number& x) {
      NumberField::Polynomial f;
      for (const std::vector<Integer>& row : *Phi) {
        throw_if_stopped(stop_);
        NumberField::Polynomial coefficients;
        for (const Integer& c : row) coefficients.push_back(c == 0 ? Number() : Number{c});
        f.push_back(K_.value(coefficients, x));
      }
      return f;
    };
    const NumberField::Polynomial f = at(E.j);
    for (const Number& j : K_.roots(f)) {
      const Number k = K_.sum({{1, {j}}, {-1728, {}}});
      const Number Phi_Y = K_.value(K_.derivative(f), j),
                   Phi_X = K_.value(K_.derivative(at(j)), E.j);
      if (j.empty() || k.empty() || Phi_Y.empty() || Phi_X.empty()) continue;
      const Number slope =
          K_.quotient(K_.sum({{-18, {E.j, E.b, Phi_X}}}), K_.sum({{ell, {E.a, Phi_Y}}}));
      found.push_back(
          curve(K_.quotient(K_.sum({{-1, {slope, slope}}}), K_.sum({{48, {j, k}}})),
                K_.quotient(K_.sum({{-1, {slope, slope, slope}}}), K_.sum({{864, {j, j, k}}})),
                E.degrees));
    }
    return found;
  }

  std::optional<std::vector<uint32_t>> expand(unsigned end, size_t index) {
    std::vector<Reached>& own = ends_[end];
    while (own[index].primes_done < primes_.size()) {
      const uint32_t ell = primes_[own[index].primes_done++];
      for (Reached& E :
           ell <= 3 ? by_kernels(own[index], ell) : by_modular_polynomial(own[index], ell)) {
        throw_if_stopped(stop_);
        E.degrees.push_back(ell);
        const auto is_this = [&](const Reached& other) { return isomorphic(E, other); };
        if (const auto met = std::ranges::find_if(ends_[1 - end], is_this);
            met != ends_[1 - end].end()) {
          E.degrees.insert(E.degrees.end(), met->degrees.begin(), met->degrees.end());
          std::ranges::sort(E.degrees);
          return E.degrees;
        }
        if (own.size() < kMostCurves && std::ranges::none_of(own, is_this))
          own.push_back(std::move(E));
      }
    }
    return std::nullopt;
  }

  const NumberField& K_;
  const std::stop_token& stop_;
  std::vector<uint32_t> primes_;
  std::array<std::vector<Reached>, 2> ends_;
};

}  // namespace

std::optional<std::vector<uint32_t>> find_isogeny(const NumberField& K, const FieldCurve& first,
                                                  const FieldCurve& second,
                                                  const std::stop_token& stop) {
  return IsogenySearch(K, stop).run(first, second);
}

}  // namespace cmcrt
