// The integer types of the project.
#pragma once

#include <gmpxx.h>

#include <cstddef>
#include <cstdint>

namespace cmcrt {

using Integer = mpz_class;
__extension__ using Uint128 = unsigned __int128;
__extension__ using Int128 = __int128;

static_assert(sizeof(mp_limb_t) == sizeof(uint64_t) && sizeof(long) == sizeof(int64_t));

/// The number of bits of |x|; 1 for 0.
inline size_t bit_length(const Integer& x) { return mpz_sizeinbase(x.get_mpz_t(), 2); }

/// x mod m in [0, m). Requires m > 0.
inline uint64_t residue(const Integer& x, uint64_t m) { return mpz_fdiv_ui(x.get_mpz_t(), m); }

/// x mod m in [0, m). Requires m > 0.
inline Integer residue(const Integer& x, const Integer& m) {
  Integer r;
  mpz_mod(r.get_mpz_t(), x.get_mpz_t(), m.get_mpz_t());
  return r;
}

}  // namespace cmcrt
