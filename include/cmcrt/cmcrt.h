// cmcrt: elliptic curves by the CM method. docs/library.md is the manual.
//
// Every function may be called from several threads at once. It throws InputError for bad input,
// Cancelled when asked to stop, and another std::exception if the work fails. The library prints
// nothing, and touches neither signals nor the allocator's settings.
#pragma once

#include "cmcrt/errors.h"
#include "cmcrt/options.h"
#include "cmcrt/results.h"
#include "cmcrt/specs.h"

#pragma GCC visibility push(default)
namespace cmcrt {

/// As `cmcrt curve`: one curve for each field, or the two of a cycle, or one for each root.
std::vector<FinishedCurve> curves(const CurveSpec& spec, const RunOptions& options = {});

/// The same, for a spec that asks for one curve.
FinishedCurve curve(const CurveSpec& spec, const RunOptions& options = {});

/// As `cmcrt plan`: what `curves` would cost with these options. The spec may leave q out.
Estimate plan(const CurveSpec& spec, const RunOptions& options = {});

/// As `cmcrt search`. The options' on_row gets the rows while it runs.
SearchResult search(const SearchSpec& spec, const RunOptions& options = {});

/// As `cmcrt classpoly`.
ClassPolynomial class_polynomial(const PolynomialSpec& spec, const RunOptions& options = {});

/// As `cmcrt decompose`.
Decomposition decompose(const PolynomialSpec& spec, const RunOptions& options = {});

/// As `cmcrt classgroup`.
ClassGroupStructure class_group(const Value& D, const RunOptions& options = {});

/// As `cmcrt verify`. A false claim is a result, and no exception.
Verification verify(const CurveClaim& claim, const RunOptions& options = {});

/// As `cmcrt identify`, for coefficients from the constant term up, by Cremona and Sutherland's
/// Algorithm 1 or 2.
Identification identify(std::vector<mpq_class> coefficients, unsigned algorithm = 2,
                        const RunOptions& options = {});

}  // namespace cmcrt
#pragma GCC visibility pop
