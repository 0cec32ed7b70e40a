// Looks among the curves with the same number of points for one that can take a given model.
#pragma once

#include <cstdint>
#include <stop_token>
#include <string>
#include <vector>

#include "curves/models.h"

namespace cmcrt {

struct CmCurve {
  Equation equation;
  Integer trace;
  int64_t D = 0;
  uint64_t class_number = 0;
};

struct Move {
  ModelEquation equation;
  std::vector<uint32_t> degrees;  ///< Of the isogenies that lead there; none for the same curve.
  Integer D, class_number;        ///< Those of the start, if that is supersingular.
};

/// Tries the curve itself, then curves with the same endomorphism ring, and then others. Throws
/// Cancelled, and InputError if none within a fixed reach has the style.
Move move_to_model(const FiniteField& F, const CmCurve& start, const CurveStyle& style,
                   const std::stop_token& stop);

}  // namespace cmcrt
