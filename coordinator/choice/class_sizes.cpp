#include "coordinator/choice/class_sizes.h"

#include <algorithm>
#include <numeric>
#include <unordered_set>

#include "common/arith/word.h"
#include "common/error.h"
#include "coordinator/choice/repeatable_math.h"

namespace cmcrt {
namespace {

constexpr double kMostListed = 1 << 17;

struct Ideal {
  uint64_t norm;
  Element element;
};

/// The primitive invertible ideals whose norm is a power of ell, from ell up to the bound.
std::vector<Ideal> prime_power_ideals(const GaloisGroup& galois, uint64_t ell, uint64_t bound) {
  const int64_t D = galois.discriminant();
  const AbelianGroup& group = galois.group();
  std::vector<Ideal> ideals;
  if (const auto element = galois.prime_element(ell)) {
    if (kronecker(D, ell) == 0) return {{ell, *element}};
    int64_t exponent = 1;
    for (uint64_t norm = ell; norm <= bound; norm *= ell, ++exponent) {
      ideals.push_back({norm, group.multiple(*element, exponent)});
      ideals.push_back({norm, group.multiple(*element, -exponent)});
    }
  } else if (conductor_valuation(D, ell) > 0) {
    const auto prime = static_cast<int64_t>(ell);
    for (int64_t a = prime * prime; a <= static_cast<int64_t>(bound); a *= prime) {
      for (int64_t b = 0; b < 2 * a; b += prime) {
        if ((b * b - D) % (4 * a) != 0 || (b * b - D) / (4 * a) % prime == 0) continue;
        ideals.push_back({static_cast<uint64_t>(a), galois.element(make_form(D, a, b))});
      }
    }
  }
  return ideals;
}

/// The primitive invertible ideals of norm up to the bound, by increasing norm.
std::vector<Ideal> small_ideals(const GaloisGroup& galois, uint64_t bound,
                                const std::stop_token& stop) {
  if (bound == 0) return {};
  std::vector<Ideal> ideals{{1, galois.group().zero()}};
  std::vector<size_t> open{0};  // Those that a further prime may still extend.
  for (const uint64_t ell : primes_up_to(bound)) {
    throw_if_stopped(stop);
    const std::vector<Ideal> powers = prime_power_ideals(galois, ell, bound);
    if (powers.empty()) continue;
    std::erase_if(open, [&](size_t i) { return ideals[i].norm * ell > bound; });
    const size_t end = open.size();
    for (size_t i = 0; i < end; ++i) {
      for (const Ideal& power : powers) {
        if (ideals[open[i]].norm * power.norm > bound) break;
        Ideal product{ideals[open[i]].norm * power.norm, ideals[open[i]].element};
        galois.group().add(product.element, power.element);
        open.push_back(ideals.size());
        ideals.push_back(std::move(product));
      }
    }
  }
  std::ranges::stable_sort(ideals, {}, &Ideal::norm);
  return ideals;
}

/// The classes of the divisors of one ideal of norm N.
std::vector<Element> cusps(const GaloisGroup& galois) {
  std::vector<Element> result{galois.group().zero()};
  if (galois.invariant().is_weber()) return result;
  for (const auto& [ell, exponent] : factor(galois.invariant().level)) {
    if (kronecker(galois.discriminant(), ell) == 0) continue;
    const Element prime = galois.prime_element(ell).value();
    for (size_t i = 0, end = result.size(); i < end; ++i) {
      result.push_back(result[i]);
      galois.group().add(result.back(), prime);
    }
  }
  return result;
}

/// Values above exp(this) follow the formula at the cusp.
double cusp_threshold(Invariant invariant) {
  return invariant.is_weber() ? 0.25 : 1 + 12 / height_factor(invariant);
}

/// The bits that a class adds to the height of a polynomial, on average, when those above the
/// threshold are counted apart. Fitted from above; tests/coordinator checks it on true heights.
double mean_bits_below_threshold(Invariant invariant) {
  if (invariant.is_weber()) return 0.2;
  return 0.5 + 9 / height_factor(invariant);
}

}  // namespace

ClassSizes ClassSizes::truncated(size_t count, uint64_t degree) const {
  if (count >= bits.size()) return *this;
  const auto kept = static_cast<ptrdiff_t>(count);
  return {{classes.begin(), classes.begin() + kept},
          {bits.begin(), bits.begin() + kept},
          bits[count],
          tail_mean +
              std::accumulate(bits.begin() + kept, bits.end(), 0.0) / static_cast<double>(degree),
          false};
}

ClassSizes class_sizes(const GaloisGroup& galois, const std::stop_token& stop) {
  const Invariant invariant = galois.invariant();
  const auto degree = static_cast<double>(galois.group().order());
  const double root = std::sqrt(static_cast<double>(-galois.discriminant()));
  const double top = std::numbers::pi * root / invariant.level;
  // A fraction of density / y of the classes is above exp(y).
  const double density = 6 / height_factor(invariant);

  ClassSizes sizes;
  sizes.rigorous = invariant == kJ;
  const auto bits_of = [&](double nats) {
    const double bits = nats * std::numbers::log2e;
    return sizes.rigorous ? lg_sum(bits, lg(2114.567)) : bits;
  };
  double cut = 0;
  if (sizes.rigorous) {
    // Every reduced form has a <= sqrt(|D| / 3).
    cut = std::max(std::numbers::pi * 1.73, density * degree / kMostListed);
    sizes.tail_top = bits_of(cut);
  } else {
    const double threshold = cusp_threshold(invariant);
    cut = std::max(threshold, density * degree / std::clamp(degree / 8, 256.0, kMostListed));
    sizes.tail_top = bits_of(cut) + 1;
    sizes.tail_mean = density * lg(cut / threshold) + mean_bits_below_threshold(invariant);
  }

  const std::vector<Element> offsets = cusps(galois);
  std::unordered_set<uint32_t> seen;
  for (const Ideal& ideal : small_ideals(galois, static_cast<uint64_t>(top / cut), stop)) {
    if (invariant.is_weber() && ideal.norm % 2 != 0) continue;
    for (Element element : offsets) {
      galois.group().add(element, ideal.element);
      if (!seen.insert(galois.group().code(element)).second) continue;
      sizes.classes.push_back(std::move(element));
      sizes.bits.push_back(bits_of(top / static_cast<double>(ideal.norm)));
    }
  }
  return sizes;
}

}  // namespace cmcrt
