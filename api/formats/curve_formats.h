// Finished curves in each format. docs/curves.md describes them.
#pragma once

#include <stop_token>
#include <string>

#include "api/formats/format.h"
#include "api/formats/report.h"

namespace cmcrt {

/// Throws InputError, before any long work, if the request shows that the format cannot hold its
/// curves.
void check_format(const Request& request, Format format, const std::stop_token& stop);

/// Ends with a newline. Throws InputError if the format cannot hold a curve.
std::string format_curves(const CurveReport& report, Format format);

/// An element of the curve's field: a decimal number, or a polynomial in z.
std::string element_text(const Curve& curve, const Integer& code);
std::string polynomial_text(const std::vector<Integer>& coefficients);

/// What each model is called, its equation, and the names of its two coefficients.
struct ModelWords {
  const char *name, *equation, *first, *second;
};
const ModelWords& model_words(Model model);

// The parts of format_curves that have files of their own.
std::string as_script(const CurveReport& report, Format format);
std::string as_std_curves(const CurveReport& report);
std::string as_pem(const FinishedCurve& finished);

}  // namespace cmcrt
