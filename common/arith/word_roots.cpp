#include "common/arith/word_roots.h"

#include <algorithm>

#include "common/arith/word.h"

#include "common/arith/flint.h"

namespace cmcrt {
namespace {

std::vector<uint64_t> quadratic_roots(uint64_t c, uint64_t b, uint64_t p) {
  const uint64_t centre = multiply_mod(p - b, (p + 1) / 2, p);
  const auto offset = square_root((multiply_mod(centre, centre, p) + p - c) % p, p);
  if (!offset) return {};
  if (*offset == 0) return {centre};
  return {(centre + *offset) % p, (centre + p - *offset) % p};
}

}  // namespace

std::vector<uint64_t> common_roots(const WordPolynomial& f, const WordPolynomial& g, uint64_t p) {
  CMCRT_REQUIRE(p > 2 && is_prime(p) && std::ranges::any_of(f, [](uint64_t c) { return c != 0; }));
  NmodPoly gcd(p);
  nmod_poly_gcd(gcd, NmodPoly(p, f), NmodPoly(p, g));
  std::vector<uint64_t> result;
  if (gcd->length == 2) {
    result = {(p - gcd->coeffs[0]) % p};
  } else if (gcd->length == 3) {
    result = quadratic_roots(gcd->coeffs[0], gcd->coeffs[1], p);
  } else if (gcd->length > 3) {
    Flint<nmod_poly_factor_struct> factors(nmod_poly_factor_init);
    nmod_poly_roots(factors, gcd, 0);
    for (slong i = 0; i < factors->num; ++i) result.push_back((p - factors->p[i].coeffs[0]) % p);
  }
  std::ranges::sort(result);
  return result;
}

}  // namespace cmcrt
