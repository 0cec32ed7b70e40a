// The part gcd(f, (X + shift)^e - 1) of a split, without that power.
//
// Write y = x + shift for the roots x of f, and e = 2^v u with u odd and of k bits. Graeffe steps
// square the roots of a polynomial, and take about 0.6 of the time of squarings modulo it. After v
// steps the roots are w = y^(2^v). After k more they are z = w^(2^k), and a second polynomial gives
// w^u = y^e at each. So a gcd picks out the z of the part. Where w^u = 1, w is a power of z, which
// is taken modulo that gcd. This way back is cheap if the part is small, that is, if d is large.
//
// The steps run from the lowest bit of u. From the highest they would give the power itself, but
// would have to store a polynomial for each bit.
#pragma once

#include "coordinator/roots/root_finder.h"

namespace cmcrt {

/// Whether this is the faster way to split a polynomial of that degree, with e = (q - 1) / d.
/// `lanes` counts those of all the threads; they share the steps, but not the way there and back.
bool graeffe_is_faster(const Integer& q, uint64_t degree, uint64_t d, unsigned lanes);

/// What is done outside the lanes, for a part of degree / d. The unit is the time that one lane
/// takes for a squaring modulo f.
double graeffe_overhead(double degree, double d);

/// The monic part for e = (q - 1) / d. It is nullopt if two roots have the same z, or if the part
/// is far larger than 1 / d of f. Requires f monic of degree 2 <= n < q, q of at most
/// kMostLaneRootBits, and e no power of 2. Throws Cancelled.
std::optional<BigPolynomial> graeffe_split(RootFinder& finder, const BigPolynomial& f,
                                           uint32_t shift, uint64_t d);

}  // namespace cmcrt
