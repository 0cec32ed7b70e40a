#include "common/classgroup/form.h"

#include <utility>

#include "common/arith/word.h"

namespace cmcrt {
namespace {

int64_t discriminant(const Form& f) { return f.b * f.b - 4 * f.a * f.c; }

Form reduced(Form f) {
  while (true) {
    if (f.b > f.a || f.b <= -f.a) {
      // x -> x + k y brings b into (-a, a]; c only shrinks.
      int64_t k = (f.a - f.b) / (2 * f.a);
      if (f.a - f.b < k * 2 * f.a) --k;
      f.c += k * (f.b + k * f.a);
      f.b += 2 * k * f.a;
    }
    if (f.a < f.c || (f.a == f.c && f.b >= 0)) return f;
    std::swap(f.a, f.c);
    f.b = -f.b;
  }
}

}  // namespace

Form make_form(int64_t D, int64_t a, int64_t b) {
  CMCRT_REQUIRE(a > 0 && a < int64_t{1} << 60 && (Int128{b} * b - D) % (4 * Int128{a}) == 0);
  return reduced({a, b, static_cast<int64_t>((Int128{b} * b - D) / (4 * Int128{a}))});
}

std::optional<Form> prime_form(int64_t D, uint64_t ell) {
  if (kronecker(D, ell) < 0 || conductor_valuation(D, ell) > 0) return std::nullopt;
  const auto a = static_cast<int64_t>(ell);
  if (ell == 2) return make_form(D, 2, (D & 1) != 0 ? 1 : (D & 7) / 2);
  const auto b = static_cast<int64_t>(*square_root(signed_residue(D, ell), ell));
  return make_form(D, a, ((b ^ D) & 1) == 0 ? b : a - b);
}

// Dirichlet composition. With s = (b1 + b2) / 2 and d = gcd(a1, a2, s), the result has
// a = a1 a2 / d^2 and b = b2 + 2 r a2 / d, for an r that is determined modulo a1 / d.
Form compose(const Form& f, const Form& g) {
  CMCRT_REQUIRE(f == reduced(f) && g == reduced(g) && discriminant(f) == discriminant(g));
  const int64_t s = (f.b + g.b) / 2;
  const Bezout first = bezout(g.a, f.a);
  const Bezout second = first.gcd == 1 ? Bezout{1, 0, 1} : bezout(s, first.gcd);
  const int64_t a1 = f.a / second.gcd;
  const int64_t a2 = g.a / second.gcd;
  // Each factor is below 2^29 once c is reduced, so no product overflows.
  const int64_t r = -(first.x * second.y % a1 * (g.b - s) + second.x * (g.c % a1)) % a1;
  return make_form(discriminant(f), a1 * a2, g.b + 2 * a2 * r);
}

Form inverse(const Form& f) { return reduced({f.a, -f.b, f.c}); }

Form power(const Form& f, uint64_t exponent) {
  Form result = principal_form(discriminant(f));
  for (Form square = f; exponent != 0; exponent >>= 1) {
    if ((exponent & 1) != 0) result = compose(result, square);
    square = compose(square, square);
  }
  return result;
}

}  // namespace cmcrt
