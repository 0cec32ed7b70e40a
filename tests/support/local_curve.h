// Problems taken all the way through the driver.
#pragma once

#include "api/check_request.h"
#include "api/local_run.h"
#include "cmcrt/cmcrt.h"
#include "curves/twist.h"

namespace cmcrt {

inline Request check_request(const CurveSpec& spec, RequestKind kind = RequestKind::kCurve,
                             const NoteTaker& note = {}) {
  return check_request(kind, texts_of(kind, spec), note);
}

inline Problem checked_problem(const CurveSpec& spec) { return problem_of(check_request(spec)); }

inline JobState finished_job(Job job, const RunOptions& options = {.threads = 1}) {
  LocalHost host(options);
  run_algorithm_2(job, host);
  return job.state();
}

inline JobState finished_job(const Problem& problem, unsigned threads = 1,
                             Backend backend = best_backend()) {
  return finished_job(Job(problem, make_schedule(problem)), {threads, backend});
}

/// H_D by the CRT.
inline std::vector<Integer> by_crt(int64_t D, const Value& modulus = {}) {
  return class_polynomial({.D = D, .mod = modulus}, {.threads = 1}).coefficients;
}

/// Over a prime field.
inline std::optional<Curve> twist_with_trace(const Integer& j, const Integer& q,
                                             const Integer& trace,
                                             const std::stop_token& stop = {}) {
  const FiniteField F(q, {});
  const std::vector<Equation> found = equations_with_trace(F, F(j), trace, stop);
  return found.empty() ? std::nullopt : std::optional(to_curve(F, found.front(), trace));
}

}  // namespace cmcrt
