// Whether one scalar kills a point, on a different curve in every lane.
#pragma once

#include "common/lanes/packed.h"

namespace cmcrt {

struct OrderVerdicts {
  unsigned killed = 0;
  /// Where the formulas met an exceptional sum: at a point of small order, or at every point of a
  /// curve whose order is just beside n. These lanes are not among the killed.
  unsigned undecided = 0;
};

/// The lanes where [n](x, y) = 0 on the curve y^2 = x^3 + ax + b through the point. Requires
/// 0 < n < 2^63, and 16 terms.
///
/// Signed digits on modified Jacobian coordinates, scaled from (X : Y : Z : W = a Z^4). X is at
/// most 3 units and Y at most 2.
template <class F>
OrderVerdicts kills(const Packed<F>& pack, uint64_t n, const typename Packed<F>::Vec& a,
                    const typename Packed<F>::Vec& x, const typename Packed<F>::Vec& y) {
  CMCRT_REQUIRE(n > 0 && n <= INT64_MAX);
  using Vec = typename Packed<F>::Vec;
  const Packed<F> k = pack;
  // The non-adjacent form of n is the difference of the bits of 3n and n, halved.
  const uint64_t triple = n + (n >> 1);
  const uint64_t positive = triple & ~(n >> 1);
  const uint64_t negative = ~triple & (n >> 1);
  const Vec minus_y = k.neg(y);
  const uint64_t last_addition = n & -n;
  unsigned undecided = 0;
  Vec X = x, Y = y, Z = k.one(), W = a;
  for (uint64_t bit = std::bit_floor(positive) >> 1; bit != 0; bit >>= 1) {
    {
      const Vec YY = k.mul(Y, Y);
      const Vec XX = k.mul(X, X);
      Z = k.mul(k.plus(Y, Y), Z);
      const Vec M = k.plus(k.plus(XX, XX), k.plus(XX, W));  // 4 units
      const Vec T = k.plus(YY, YY);
      const Vec T2 = k.plus(T, T);
      const Vec S = k.mul(X, T2);
      const Vec MM = k.mul(M, M);
      const Vec U = k.mul(T, T2);
      X = k.template minus<2>(MM, k.plus(S, S));
      Y = k.template minus<1>(k.mul(M, k.template minus<3>(S, X)), U);
      W = k.mul(k.plus(U, U), W);
    }
    if (((positive | negative) & bit) == 0) continue;
    const Vec ZZ = k.mul(Z, Z);
    const Vec yZ = k.mul((positive & bit) != 0 ? y : minus_y, Z);
    const Vec H = k.template minus<3>(k.mul(x, ZZ), X);   // 4 units
    const Vec R = k.template minus<2>(k.mul(yZ, ZZ), Y);  // 3 units
    // An exception leaves Z = 0 from then on, so it is enough to look at the last addition.
    if (bit == last_addition) {
      undecided = k.zeros(Z) | (k.zeros(k.mul(H, k.one())) & k.zeros(k.mul(R, k.one())));
    }
    Z = k.mul(Z, H);
    if (bit == 1) break;
    const Vec HH = k.mul(H, H);
    const Vec RR = k.mul(R, R);
    const Vec HHH = k.mul(H, HH);
    const Vec V = k.mul(X, HH);
    W = k.mul(W, k.mul(HH, HH));
    X = k.template minus<2>(RR, k.plus(HHH, k.add(V, V)));
    Y = k.template minus<1>(k.mul(R, k.template minus<3>(V, X)), k.mul(Y, HHH));
  }
  return {k.zeros(Z) & ~undecided, undecided};
}

}  // namespace cmcrt
