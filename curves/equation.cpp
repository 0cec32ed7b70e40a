#include "curves/equation.h"

#include <map>

#include "common/arith/big_field.h"
#include "curves/point_group.h"

namespace cmcrt {
namespace {

/// An extension field, with the members of BigField that the group law uses.
struct ExtensionField {
  using Element = FieldElement;
  const FiniteField& F;

  [[nodiscard]] Element zero() const { return F(0); }
  [[nodiscard]] Element one() const { return F(1); }
  [[nodiscard]] Element element(const Integer& code) const { return F.decode(code); }
  static Integer integer(const Element& x) { return x.code(); }
  static bool is_zero(const Element& x) { return x.is_zero(); }
  static void add(Element& result, const Element& x, const Element& y) { result = x + y; }
  static void subtract(Element& result, const Element& x, const Element& y) { result = x - y; }
  static void multiply(Element& result, const Element& x, const Element& y) { result = x * y; }
};

/// Calls use(field, group, point). A prime field gets Montgomery's products, which allocate
/// nothing.
template <class Use>
auto in_point_group(const FiniteField& F, const Equation& E, const AffinePoint& P, const Use& use) {
  CMCRT_REQUIRE(P.y * P.y == E.right_side(P.x));
  const auto over = [&](auto field) {
    PointGroup group(field, field.element(E.a.code()));
    return use(field, group, group.point(field.element(P.x.code()), field.element(P.y.code())));
  };
  return F.is_prime() ? over(BigField(F.size())) : over(ExtensionField{F});
}

}  // namespace

Equation equation_of(const FiniteField& F, const FieldElement& j) {
  const FieldElement k = F(1728) - j;
  if (j.is_zero()) return {F(0), F(1)};
  if (k.is_zero()) return {F(1), F(0)};
  return {j * k * 3, j * k * k * 2};
}

Curve to_curve(const FiniteField& F, const Equation& E, const Integer& trace) {
  return {F.size(), E.j().code(), E.a.code(), E.b.code(), trace, F.polynomial()};
}

std::optional<AffinePoint> point_multiple(const FiniteField& F, const Equation& E,
                                          const AffinePoint& P, const Integer& k,
                                          const std::stop_token& stop) {
  CMCRT_REQUIRE(k > 0);
  if (k == 1) return P;
  const auto [x, y, z] = in_point_group(F, E, P, [&](auto& field, auto& group, const auto& point) {
    const auto Q = group.combination({{k, point}}, stop);
    return std::array{field.integer(Q.x), field.integer(Q.y), field.integer(Q.z)};
  });
  if (z == 0) return std::nullopt;
  const FieldElement w = F(1) / F.decode(z);
  return AffinePoint{F.decode(x) * w * w, F.decode(y) * w * w * w};
}

std::vector<Integer> traces_that_kill(const FiniteField& F, const Equation& E, const AffinePoint& P,
                                      const std::vector<Integer>& traces,
                                      const std::stop_token& stop) {
  return in_point_group(F, E, P, [&](auto& /*field*/, auto& group, const auto& point) {
    std::map<Integer, std::decay_t<decltype(point)>> multiples{{1, point}};  // By |t|.
    for (const Integer& t : traces) {
      if (const Integer size = abs(t); !multiples.contains(size))
        multiples.emplace(size, group.combination({{size, point}}, stop));
    }
    // Starting from tP saves half of the doublings of (q + 1) P.
    const auto& [largest, tP] = *multiples.rbegin();
    const Integer quotient = (F.size() + 1) / largest, remainder = (F.size() + 1) % largest;
    const auto whole = group.combination({{quotient, tP}, {remainder, point}}, stop);
    std::vector<Integer> found;
    for (const Integer& t : traces) {
      const auto& Q = multiples.at(abs(t));
      if (group.is_identity(group.sum(whole, t > 0 ? group.negative(Q) : Q))) found.push_back(t);
    }
    return found;
  });
}

}  // namespace cmcrt
