// Complex numbers in fixed point: a pair of integers stands for that pair over 2^bits. The caller
// keeps track of `bits`, as the subfield needs errors that are small in size, not in proportion.
#pragma once

#include <vector>

#include "common/arith/integer.h"

namespace cmcrt {

struct FixedComplex {
  Integer re, im;

  FixedComplex& operator+=(const FixedComplex& z) {
    re += z.re;
    im += z.im;
    return *this;
  }
  FixedComplex operator-(const FixedComplex& z) const { return {re - z.re, im - z.im}; }
  FixedComplex operator<<(size_t bits) const { return {re << bits, im << bits}; }
  FixedComplex operator>>(size_t bits) const { return {re >> bits, im >> bits}; }

  /// At least the bits of the larger part.
  [[nodiscard]] size_t length() const { return std::max(bit_length(re), bit_length(im)); }
};

/// x y, with as many bits after the point as x has. y has `bits`.
FixedComplex times(const FixedComplex& x, const FixedComplex& y, size_t bits);

/// lg |z|, where z has that many bits after the point; at least -bits.
double lg_size(const FixedComplex& z, size_t bits);

/// The roots of a monic f of degree 2 to 4 without repeated roots, with that many bits after the
/// point. Only the last can be wrong. Throws Cancelled.
std::vector<FixedComplex> complex_roots(const std::vector<Integer>& f, size_t bits,
                                        const std::stop_token& stop = {});

/// lg of a bound on the roots of the monic f.
size_t root_bits(const std::vector<Integer>& f);

}  // namespace cmcrt
