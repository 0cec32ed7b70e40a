// Draws v and a first t from the seed, and steps t through the class in which the cofactors divide
// the orders. 4q, 4N and 4N' are x^2 - v^2 D at x = t, t - 2 and t + 2, so one square root of D
// modulo each small prime sieves all three.
#include <algorithm>
#include <numeric>

#include "common/arith/big_field.h"
#include "common/arith/word.h"
#include "common/classgroup/norm_equation.h"
#include "common/error.h"
#include "search/order_conditions.h"
#include "search/search.h"
#include "search/trace_search.h"

namespace cmcrt {
namespace {

constexpr uint64_t kRunLength =
    1 << 14;  // Values of t for each v. It is part of what a seed means.

struct SievePrime {
  uint32_t ell, root_of_D, inverse_step;
};

/// The traces sign * (start + step * i), for i < length.
struct TraceRun {
  Integer v, start;
  int sign = 1;
  uint64_t length = 0;
};

class FieldSearcher {
 public:
  FieldSearcher(int64_t D, const FieldSearch& search)
      : D_(D),
        bits_(search.bits),
        conditions_(search.conditions),
        step_(2 * std::lcm<uint64_t, uint64_t>(conditions_.cofactor,
                                               std::max(conditions_.twist_cofactor, 1U))),
        random_(search.seed) {
    if (bits_ < 48) return;  // A sieving prime could be the very prime that is sought.
    for (const uint32_t ell : primes_up_to(std::min(bits_ * bits_ / 4, 1U << 20))) {
      if (step_ % ell == 0 || kronecker(D, ell) < 0) continue;
      sieve_.push_back(
          {ell, static_cast<uint32_t>(square_root(signed_residue(D, ell), uint64_t{ell}).value()),
           static_cast<uint32_t>(inverse_mod(step_ % ell, ell))});
    }
  }

  /// What drawing an empty run costs, in candidates.
  [[nodiscard]] uint64_t overhead() const { return 16 + step_ / 16; }

  TraceRun draw() {
    const Integer top = (Integer(4) << bits_) - 1, bottom = Integer(2) << bits_;  // Of 4q.
    TraceRun run;
    run.v = 1 + random_below(random_, sqrt(top / -D_));
    const Integer rest = run.v * run.v * -D_, most = sqrt(top - rest);
    const Integer least = rest >= bottom ? Integer(0) : Integer(sqrt(bottom - rest - 1) + 1);
    if (least > most) return run;
    run.start = least + random_below(random_, most - least + 1);
    run.sign = random_.next() % 2 == 0 ? 1 : -1;
    const uint64_t m = 2 * step_, rest_mod = residue(rest, m),
                   first = residue(run.start, m);  // <= 2^18
    const auto divides = [&](uint64_t cofactor, uint64_t x) {
      return (x * x + rest_mod) % (4 * cofactor) == 0;
    };
    for (uint64_t k = 0; k < step_; ++k) {
      const uint64_t t = run.sign > 0 ? m + first + k : 3 * m - first - k;
      if (!divides(conditions_.cofactor, t - 2)) continue;
      if (!divides(std::max(conditions_.twist_cofactor, 1U), t + 2)) continue;
      run.start += k;
      if (run.start <= most)
        run.length =
            std::min(Integer((most - run.start) / step_ + 1), Integer(kRunLength)).get_ui();
      break;
    }
    return run;
  }

  [[nodiscard]] std::optional<FieldRequest> examine(const TraceRun& run, const FieldTest& suits,
                                                    const std::stop_token& stop) const {
    const std::vector<uint8_t> composite = sift(run);
    const Integer rest = run.v * run.v * -D_;
    for (uint64_t i = 0; i < run.length; ++i) {
      if (composite[i] != 0) continue;
      throw_if_stopped(stop);
      const Integer t = run.sign * (run.start + step_ * i);
      const FieldRequest field{(t * t + rest) / 4, t};
      // Trace 0 is supersingular, and 1 anomalous.
      if ((t < 0 || t > 1) && is_probable_prime(field.q) && meets(conditions_, field) &&
          suits(field))
        return field;
    }
    return std::nullopt;
  }

 private:
  [[nodiscard]] std::vector<uint8_t> sift(const TraceRun& run) const {
    std::vector<uint8_t> composite(run.length);
    if (run.length == 0) return composite;
    std::vector<int> shifts{0, 2 * run.sign};
    if (conditions_.twist_cofactor != 0) shifts.push_back(-2 * run.sign);
    for (const auto& [ell, root_of_D, inverse_step] : sieve_) {
      const auto w = static_cast<int64_t>(residue(run.v, ell) * root_of_D % ell);
      const auto start = static_cast<int64_t>(residue(run.start, ell));
      for (const int shift : shifts) {
        for (const int64_t root : {shift + w, shift - w}) {
          uint64_t i = signed_residue((root - start) * inverse_step, ell);  // Below 2^42.
          for (; i < run.length; i += ell) composite[i] = 1;
        }
      }
    }
    return composite;
  }

  int64_t D_;
  unsigned bits_;
  OrderConditions conditions_;
  uint64_t step_;
  SeededRandom random_;
  std::vector<SievePrime> sieve_;
};

// Each number is prime with a chance of about 1 / bits, so this is well over 100 times the need.
uint64_t default_limit(const FieldSearch& search) {
  const uint64_t bits = search.bits;
  return 2'000'000 + 400 * bits * bits * (search.conditions.twist_cofactor != 0 ? bits : 1);
}

/// Where congruences put the prime ell into q, or into the prime part of an order, that number may
/// still be ell itself. Returns the least such field.
std::optional<FieldRequest> exceptional_field(int64_t D, const FieldSearch& search, uint64_t ell) {
  const OrderConditions& conditions = search.conditions;
  std::optional<FieldRequest> least;
  for (const auto& [cofactor, side] :
       {std::pair{1U, 0}, {conditions.cofactor, 1}, {conditions.twist_cofactor, -1}}) {
    const auto n = static_cast<int64_t>(cofactor * ell);  // Up to 2^32.
    const int64_t most = 2 * Integer(sqrt(Integer(n))).get_si() + 4;
    for (int64_t t = -most; t <= most; ++t) {
      const FieldRequest field{side == 0 ? n : n - 1 + side * t, t};
      if (field.q > 3 && bit_length(field.q) == search.bits && (t < 0 || t > 1) &&
          (!least || field.q < least->q) && is_probable_prime(field.q) &&
          solves_norm_equation(D, field.q, t) && meets(conditions, field))
        least = field;
    }
  }
  return least;
}

}  // namespace

std::optional<Message> why_no_field(int64_t D, const FieldSearch& search) {
  if (search.trace) return why_no_field_has_trace(D, search);
  const uint64_t ell = obstacle(search.conditions, D);
  if (ell == 0 || exceptional_field(D, search, ell)) return std::nullopt;
  return why_never_met(search.conditions, D);
}

FieldRequest search_field(int64_t D, const FieldSearch& search, const FieldTest& suits,
                          const std::stop_token& stop) {
  const uint64_t limit = search.limit != 0 ? search.limit : default_limit(search);
  if (search.trace) return search_field_with_trace(D, search, limit, suits, stop);
  if (const uint64_t ell = obstacle(search.conditions, D); ell != 0) {
    if (auto field = exceptional_field(D, search, ell)) return *std::move(field);
  }
  FieldSearcher searcher(D, search);
  for (uint64_t tried = 0; tried < limit;) {
    throw_if_stopped(stop);
    TraceRun run = searcher.draw();
    run.length = std::min(run.length, limit - tried);
    if (auto field = searcher.examine(run, suits, stop)) return *std::move(field);
    tried += std::max(run.length, searcher.overhead());
  }
  throw OptionError("gave up after " + std::to_string(limit) + " candidates: none is a prime of " +
                    std::to_string(search.bits) + " bits with " + describe(search.conditions) +
                    "; try more bits, another {seed} or a higher {search_limit}"_message);
}

}  // namespace cmcrt
