// Only the primes of D need be found: what is left of 4q - t^2 is then a square, however large.
#include "search/find_discriminant.h"

#include <array>
#include <string>

#include "common/arith/big_field.h"
#include "common/arith/word.h"
#include "common/error.h"
#include "common/limits.h"
#include "common/text/message.h"

#include "common/arith/flint.h"

namespace cmcrt {
namespace {

struct EcmEffort {
  int64_t factor_bits;
  size_t largest_input_bits;
};

// On its largest input, each call of fmpz_factor_smooth takes about 0.2 s when it finds nothing.
constexpr std::array<EcmEffort, 4> kEcmEfforts{{{24, 4096}, {32, 2048}, {40, 800}, {48, 288}}};

// These two return n divided by a square.

Integer reduced_by_trial_division(Integer n) {
  Integer core = 1;
  for (const uint32_t ell : primes_up_to(1 << 16)) {
    if (residue(n, ell) != 0) continue;
    if (remove_factor(n, ell) % 2 != 0) core *= ell;
  }
  return exact_square_root(n) ? core : Integer(core * n);
}

Integer reduced_by_ecm(const Integer& n, int64_t factor_bits) {
  Flint<fmpz_factor_struct> factors(fmpz_factor_init);
  fmpz_factor_smooth(factors, Fmpz(n), factor_bits, /*proved=*/0);
  Integer core = n;
  for (int64_t i = 0; i < factors->num; ++i) {
    const Integer divisor = to_integer(factors->p + i);
    const Integer square = exact_square_root(divisor) ? divisor : Integer(divisor * divisor);
    while (square > 1 && core % square == 0) core /= square;
  }
  return core;
}

}  // namespace

int64_t find_discriminant(const Integer& q, const Integer& t) {
  CMCRT_REQUIRE(t * t < 4 * q);
  Integer core = reduced_by_trial_division(4 * q - t * t);
  for (const auto& [factor_bits, largest_input_bits] : kEcmEfforts) {
    if (core.fits_ulong_p() || bit_length(core) > largest_input_bits) break;
    core = reduced_by_ecm(core, factor_bits);
  }
  if (core.fits_ulong_p()) core = squarefree_part(core.get_ui());
  if (residue(core, 4) != 3) core *= 4;
  if (core > kMaxDiscriminant) {
    throw OptionError(
        "after the square factors that could be found, D for this order has " +
        std::to_string(core.get_str().size()) +
        " digits, and the limit on |D| is 10^17; if you know a smaller D, pass {D}"_message);
  }
  return -core.get_si();
}

}  // namespace cmcrt
