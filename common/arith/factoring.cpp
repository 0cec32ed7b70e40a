#include "common/arith/factoring.h"

#include <algorithm>

#include "common/arith/big_field.h"
#include "common/arith/prime_power.h"
#include "common/arith/word.h"
#include "common/error.h"

#include "common/arith/flint.h"

namespace cmcrt {
namespace {

constexpr size_t kMostEcmBits = 4096;

class Factorer {
 public:
  Factorer(const Integer& n, const std::stop_token& stop) : stop_(stop) { found_.rest = n; }

  void divide_by_primes_up_to(uint32_t bound) {
    if (found_.rest.fits_ulong_p()) return;
    for (const uint32_t ell : primes_up_to(bound)) {
      if (residue(found_.rest, ell) == 0) take(ell);
    }
  }

  /// Looks at what `multiple` shares with the rest, and keeps it for later if it is composite.
  void examine(const Integer& multiple) {
    throw_if_stopped(stop_);
    const Integer divisor = gcd(multiple, found_.rest);
    if (divisor == 1) return;
    const Integer base = as_power(divisor).base;
    if (base.fits_ulong_p()) {
      for (const auto& [prime, exponent] : factor(base.get_ui())) take(prime);
    } else if (std::ranges::find(composites_, base) == composites_.end()) {
      is_probable_prime(base) ? take(base) : composites_.push_back(base);
    }
  }

  void examine_rest() {
    Integer rest = found_.rest;
    for (const Integer& composite : std::vector(composites_)) {
      rest /= gcd(rest, composite);
      examine(composite);
    }
    examine(rest);
    examine(Integer(found_.rest));
  }

  void run_elliptic_curves(int64_t factor_bits) {
    for (const Integer& composite : std::vector(composites_)) {
      if (found_.rest % composite != 0 || bit_length(composite) > kMostEcmBits) continue;
      Flint<fmpz_factor_struct> pieces(fmpz_factor_init);
      fmpz_factor_smooth(pieces, Fmpz(composite), factor_bits, /*proved=*/0);
      for (int64_t i = 0; i < pieces->num; ++i) examine(to_integer(pieces->p + i));
    }
  }

  Factors result() {
    std::ranges::sort(found_.primes);
    return found_;
  }

 private:
  void take(const Integer& prime) {
    found_.primes.emplace_back(prime, remove_factor(found_.rest, prime));
  }

  const std::stop_token& stop_;
  Factors found_;
  std::vector<Integer> composites_;
};

}  // namespace

Factors factor_with_effort(const Integer& n, unsigned effort, std::span<const Integer> hints,
                           const std::stop_token& stop) {
  CMCRT_REQUIRE(n >= 1 && effort >= 1 && effort <= kMostEffort);
  Factorer factorer(n, stop);
  // At 256 bits this bound costs about as much as one primality test.
  factorer.divide_by_primes_up_to(effort > 1 ? 1 << 16
                                             : std::min<size_t>(1 << 16, 64 * bit_length(n)));
  for (const Integer& hint : hints) factorer.examine(hint);
  factorer.examine_rest();
  for (unsigned level = 2; level <= effort; ++level) {
    factorer.run_elliptic_curves(16 * level);
    factorer.examine_rest();
  }
  return factorer.result();
}

}  // namespace cmcrt
