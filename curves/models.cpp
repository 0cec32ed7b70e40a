// The maps are those of Bernstein, Birkner, Joye, Lange and Peters, "Twisted Edwards curves".
#include "curves/models.h"

#include <vector>

namespace cmcrt {
namespace {

// In a prime field every class of fourth powers has a member far below this. An extension field
// may have classes without any integer.
constexpr int64_t kLargestSmallValue = 1000;

/// The first value of 1, -1, 2, -2, ... that `fit` accepts.
template <class Fit>
std::optional<ModelEquation> fit_small_value(const FiniteField& F, const Fit& fit) {
  for (int64_t size = 1; size <= kLargestSmallValue && size < F.characteristic(); ++size) {
    for (const int64_t value : {size, -size}) {
      if (auto M = fit(F(value))) return M;
    }
  }
  return std::nullopt;
}

/// a changes by u^4 and b by u^6. Of two possible b, takes the lesser.
std::optional<ModelEquation> rescaled_to(const Equation& E, const FieldElement& a) {
  if (E.a == a) return ModelEquation{Model::kWeierstrass, E.a, E.b};
  if (E.a.is_zero() || a.is_zero()) return std::nullopt;
  const std::optional<FieldElement> root = (a / E.a).square_root();
  if (!root) return std::nullopt;
  std::optional<ModelEquation> best;
  for (const FieldElement& u2 : {*root, -*root}) {
    const FieldElement b = E.scaled(u2).b;
    if (u2.is_square() && (!best || b.code() < best->second.code()))
      best = {Model::kWeierstrass, a, b};
  }
  return best;
}

/// The isomorphic equations with this b, which must not be 0.
std::vector<Equation> rescalings_to_b(const FiniteField& F, const Equation& E,
                                      const FieldElement& b) {
  std::vector<Equation> found;
  if (E.b.is_zero()) return found;
  for (const FieldElement& u2 : F.roots({-b, F(0), F(0), E.b})) {
    if (u2.is_square()) found.push_back(E.scaled(u2));
  }
  return found;
}

/// Of up to three possible a, takes the least.
std::optional<ModelEquation> rescaled_to_b(const FiniteField& F, const Equation& E,
                                           const FieldElement& b) {
  if (b.is_zero())
    return E.b.is_zero() ? std::optional(ModelEquation{Model::kWeierstrass, E.a, b}) : std::nullopt;
  const std::vector<Equation> found = rescalings_to_b(F, E, b);
  if (found.empty()) return std::nullopt;
  const auto least =
      std::ranges::min_element(found, {}, [](const Equation& each) { return each.a.code(); });
  return ModelEquation{Model::kWeierstrass, least->a, b};
}

std::optional<ModelEquation> fit_weierstrass(const FiniteField& F, const Equation& E,
                                             const CurveStyle& style) {
  if (style.a && style.b) {
    const ModelEquation asked{Model::kWeierstrass, F(*style.a), F(*style.b)};
    return !is_singular(F, asked) && are_isomorphic(F, E, {asked.first, asked.second})
               ? std::optional(asked)
               : std::nullopt;
  }
  if (style.a) return rescaled_to(E, F(*style.a));
  if (style.b) return rescaled_to_b(F, E, F(*style.b));
  const ModelEquation plain{Model::kWeierstrass, E.a, E.b};
  if (style.small_b && !E.b.is_zero())
    return fit_small_value(F, [&](const FieldElement& b) { return rescaled_to_b(F, E, b); })
        .value_or(plain);
  if (!style.small_a || E.a.is_zero()) return plain;
  if (auto M = rescaled_to(E, F(-3))) return M;
  return fit_small_value(F, [&](const FieldElement& a) { return rescaled_to(E, a); })
      .value_or(plain);
}

/// Two for each point (r, 0) at which 3r^2 + a is a square.
std::vector<ModelEquation> montgomery_equations(const FiniteField& F, const Equation& E) {
  std::vector<ModelEquation> found;
  for (const FieldElement& r : F.roots({E.b, E.a, F(0), F(1)})) {
    const std::optional<FieldElement> root = (r * r * 3 + E.a).square_root();
    if (!root) continue;
    for (const FieldElement& s : {*root, -*root})
      found.push_back({Model::kMontgomery, r * 3 / s, F(1) / s});
  }
  return found;
}

ModelEquation as_montgomery(const FiniteField& F, const ModelEquation& M) {
  if (M.model == Model::kMontgomery) return M;
  const FieldElement gap = M.first - M.second;
  return {Model::kMontgomery, (M.first + M.second) * 2 / gap, F(4) / gap};
}

}  // namespace

std::optional<ModelEquation> fit_model(const FiniteField& F, const Equation& E,
                                       const CurveStyle& style) {
  if (style.model == Model::kWeierstrass) return fit_weierstrass(F, E, style);
  std::vector<ModelEquation> choices = montgomery_equations(F, E);
  if (choices.empty()) return std::nullopt;
  if (style.model == Model::kMontgomery) {
    const auto with_B = [&](const FieldElement& B) -> std::optional<ModelEquation> {
      for (const ModelEquation& M : choices) {
        if ((B * M.second).is_square()) return ModelEquation{M.model, M.first, B};
      }
      return std::nullopt;
    };
    return fit_small_value(F, with_B).value_or(choices.front());
  }
  for (ModelEquation& M : choices) {
    M = {Model::kEdwards, (M.first + F(2)) / M.second, (M.first - F(2)) / M.second};
  }
  const auto with_a = [&](const FieldElement& a) -> std::optional<ModelEquation> {
    for (const ModelEquation& M : choices) {
      if ((a * M.first).is_square()) return ModelEquation{M.model, a, M.second * a / M.first};
    }
    return std::nullopt;
  };
  if (style.a) return with_a(F(*style.a));
  // A square a is what can make the addition law complete, and -1 makes it fastest.
  if (auto M = F(-1).is_square() ? with_a(F(-1)) : std::nullopt) return M;
  return fit_small_value(F, with_a).value_or(choices.front());
}

Equation weierstrass_form(const FiniteField& F, const ModelEquation& M) {
  if (M.model == Model::kWeierstrass) return {M.first, M.second};
  const auto [model, A, B] = as_montgomery(F, M);
  return {(F(3) - A * A) / (B * B * 3), (A * A * A * 2 - A * 9) / (B * B * B * 27)};
}

bool is_singular(const FiniteField& F, const ModelEquation& M) {
  if (M.model == Model::kWeierstrass) return Equation{M.first, M.second}.is_singular();
  if (M.model == Model::kMontgomery) return M.second.is_zero() || M.first * M.first == F(4);
  return M.first.is_zero() || M.second.is_zero() || M.first == M.second;
}

bool are_isomorphic(const FiniteField& F, const Equation& E, const Equation& other) {
  if (other.b.is_zero()) return E.b.is_zero() && rescaled_to(E, other.a);
  return std::ranges::any_of(rescalings_to_b(F, E, other.b),
                             [&](const Equation& each) { return each.a == other.a; });
}

bool lies_on(const FiniteField& F, const ModelEquation& M, const AffinePoint& P) {
  const auto& [x, y] = P;
  if (M.model == Model::kWeierstrass) return y * y == Equation{M.first, M.second}.right_side(x);
  if (M.model == Model::kMontgomery) return M.second * y * y == ((x + M.first) * x + F(1)) * x;
  return M.first * x * x + y * y == F(1) + M.second * x * x * y * y;
}

std::optional<AffinePoint> weierstrass_point(const FiniteField& F, const ModelEquation& M,
                                             const AffinePoint& P) {
  CMCRT_REQUIRE(lies_on(F, M, P));
  if (M.model == Model::kWeierstrass) return P;
  AffinePoint on_montgomery = P;
  if (M.model == Model::kEdwards) {
    if (P.y == F(1)) return std::nullopt;
    const FieldElement u = (F(1) + P.y) / (F(1) - P.y);
    on_montgomery = {u, P.x.is_zero() ? P.x : u / P.x};
  }
  const auto [model, A, B] = as_montgomery(F, M);
  return AffinePoint{(on_montgomery.x + A / F(3)) / B, on_montgomery.y / B};
}

std::optional<AffinePoint> model_point(const FiniteField& F, const ModelEquation& M,
                                       const AffinePoint& P) {
  AffinePoint image = P;
  if (M.model != Model::kWeierstrass) {
    const auto [model, A, B] = as_montgomery(F, M);
    image = {B * P.x - A / F(3), B * P.y};
  }
  if (M.model == Model::kEdwards) {
    const auto [u, v] = image;
    if (u == F(-1) || (v.is_zero() && !u.is_zero())) return std::nullopt;
    image = {u.is_zero() ? u : u / v, (u - F(1)) / (u + F(1))};
  }
  if (!lies_on(F, M, image)) throw std::logic_error("the generator is not on the curve");
  return image;
}

}  // namespace cmcrt
