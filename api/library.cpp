// The functions of cmcrt/cmcrt.h.
#include "cmcrt/cmcrt.h"

#include "analysis/identify/identify.h"
#include "analysis/verify/verify.h"
#include "api/check_request.h"
#include "api/local_run.h"

namespace cmcrt {
namespace {

/// Checks the options and makes the call, whose refusals then name members instead of options.
template <class Call>
auto as_library(const RunOptions& options, const Call& call) {
  try {
    if (options.threads < 1 || options.threads > kMaxThreads)
      throw InputError("threads must be from 1 to " + std::to_string(kMaxThreads));
    parse_backend(to_string(options.backend));
    return call();
  } catch (const OptionError& error) {
    throw InputError(error.message().spelled(as_keyword));
  }
}

template <class Report, class Spec>
Report report_for(RequestKind kind, const Spec& spec, const RunOptions& options) {
  return as_library(options, [&] {
    const Request request = check_request(kind, texts_of(kind, spec), options.on_note);
    return std::get<Report>(run_locally(request, options));
  });
}

}  // namespace

std::vector<FinishedCurve> curves(const CurveSpec& spec, const RunOptions& options) {
  return report_for<CurveReport>(RequestKind::kCurve, spec, options).curves;
}

FinishedCurve curve(const CurveSpec& spec, const RunOptions& options) {
  if (spec.cycle || list_items(spec.q).size() > 1 || spec.root == "all")
    throw InputError(
        "a cycle, more than one q, or every root gives several curves: call cmcrt::curves");
  return curves(spec, options).front();
}

Estimate plan(const CurveSpec& spec, const RunOptions& options) {
  const PlanReport report = as_library(options, [&] {
    const RequestKind kind = RequestKind::kPlan;
    return plan_request(check_request(kind, texts_of(kind, spec), options.on_note), options);
  });
  return {report.summary.plan.class_number, to_string(report.summary.plan.invariant),
          report.seconds, report.forecast.seconds.total(), report.bytes};
}

SearchResult search(const SearchSpec& spec, const RunOptions& options) {
  return report_for<SearchReport>(RequestKind::kSearch, spec, options);
}

ClassPolynomial class_polynomial(const PolynomialSpec& spec, const RunOptions& options) {
  auto report = report_for<PolynomialReport>(RequestKind::kClassPolynomial, spec, options);
  return {to_string(report.invariant), std::move(report.coefficients)};
}

Decomposition decompose(const PolynomialSpec& spec, const RunOptions& options) {
  auto report = report_for<PolynomialReport>(RequestKind::kDecomposition, spec, options);
  std::vector<Integer>& decomposition = report.coefficients;
  const size_t m = report.m, n = decomposition.size() / m - 1;
  std::vector<std::vector<Integer>> W(n);
  for (size_t i = m; i < decomposition.size(); ++i)
    W[(i - m) % n].push_back(std::move(decomposition[i]));
  decomposition.resize(m);
  decomposition.emplace_back(1);
  return {to_string(report.invariant), std::move(decomposition), std::move(W)};
}

ClassGroupStructure class_group(const Value& D, const RunOptions& options) {
  return report_for<ClassGroupStructure>(RequestKind::kClassGroup, PolynomialSpec{.D = D}, options);
}

Verification verify(const CurveClaim& claim, const RunOptions& options) {
  const auto H = [&](int64_t D, const Integer& p) { return hilbert_polynomial(D, p, options); };
  return as_library(options, [&] { return examine_claim(claim, H, options.stop); });
}

Identification identify(std::vector<mpq_class> coefficients, unsigned algorithm,
                        const RunOptions& options) {
  if (algorithm != 1 && algorithm != 2) throw InputError("the algorithm must be 1 or 2");
  while (!coefficients.empty() && coefficients.back() == 0) coefficients.pop_back();
  if (coefficients.size() > kMaxPolynomialDegree + 1)
    throw InputError("the degree is past the limit of " + std::to_string(kMaxPolynomialDegree));
  const auto H = [&](int64_t D) { return hilbert_polynomial(D, std::nullopt, options); };
  return as_library(options,
                    [&] { return identify(std::move(coefficients), algorithm, H, options.stop); });
}

}  // namespace cmcrt
