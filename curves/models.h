// The equations that one curve can take without leaving its isomorphism class.
#pragma once

#include <optional>

#include "curves/equation.h"
#include "curves/style.h"

namespace cmcrt {

/// The coefficients are as FinishedCurve lists them.
struct ModelEquation {
  Model model;
  FieldElement first, second;
};

/// An equation of that style that is isomorphic to E over F, or nullopt if there is none.
std::optional<ModelEquation> fit_model(const FiniteField& F, const Equation& E,
                                       const CurveStyle& style);

/// Computed from the model's coefficients alone, so a proof about it is one about them.
Equation weierstrass_form(const FiniteField& F, const ModelEquation& M);

/// Whether the model's coefficients give no elliptic curve.
bool is_singular(const FiniteField& F, const ModelEquation& M);

/// Whether two curves that are not singular are isomorphic over F.
bool are_isomorphic(const FiniteField& F, const Equation& E, const Equation& other);

/// Carries a point of the model to that form. Requires that it lies on the model. nullopt for the
/// identity.
std::optional<AffinePoint> weierstrass_point(const FiniteField& F, const ModelEquation& M,
                                             const AffinePoint& P);

bool lies_on(const FiniteField& F, const ModelEquation& M, const AffinePoint& P);

/// Carries a point of that form to the model, and checks it there. nullopt for the few points that
/// an Edwards equation has at infinity.
std::optional<AffinePoint> model_point(const FiniteField& F, const ModelEquation& M,
                                       const AffinePoint& P);

}  // namespace cmcrt
