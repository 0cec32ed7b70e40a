#include "api/driver.h"

#include "common/classgroup/structure.h"
#include "common/work/stopwatch.h"
#include "curves/finished_curve.h"
#include "curves/supersingular.h"
#include "padic/class_polynomial.h"
#include "search/scan/constructions.h"

namespace cmcrt {

// Sutherland's Algorithm 2, with the numbers of its steps. Steps 1 to 3 made the job's schedule: a
// subgroup G, bounds on the heights, and the primes p. When G is the whole group, as it always is
// in Algorithm 1, the job begins with the second stage. A job with an explicit subfield has one
// step that is not in the paper, before both: one prime probes the orbits at the top of the tower,
// and one of those is chosen. The algorithm then runs within that orbit.
void run_algorithm_2(Job& job, Host& host) {
  const Processors here(host.options.backend, host.options.threads);
  const std::stop_token& stop = host.options.stop;
  const auto admit = [&](const Schedule& next) { host.admit(job.state().problem, next); };
  while (!job.finished()) {
    // 4 and 7. For each p, enumerate the G-orbits of Ell_O(F_p), which gives V mod p in the first
    // stage and the w_k mod p in the second, and add those to the CRT sums.
    host.compute_primes(job);
    RoundReport report;
    try {
      // 5 and 8. V, or the w_k, mod q.
      std::vector<Integer> decomposition = job.recover(report, stop);
      if (job.plan()->stage == Stage::kProbe) {
        job.make_subfield(std::move(decomposition), admit, host.options);
      } else if (job.plan()->stage == Stage::kOrbitTraces) {
        job.choose_orbit(decomposition, here, stop);  // 6. A simple root y of V mod q.
      } else {
        // 9. A root x of U(X, y) mod q, and its curve.
        job.finish(std::move(decomposition), here, stop);
      }
    } catch (const FailedCheck& failure) {
      if (failure.suspects_worker() && host.withdraw_faulty_share(job)) continue;
      report.retry_cause = failure.what();
      job.begin_again(failure, admit, host.options);
    }
    host.on_round(job, report);
  }
}

namespace {

SearchResult run_scan(const SearchRequest& request, Host& host, const RowTaker& on_row) {
  if (!request.scan.family->is_scanned()) return construct_rows(request, on_row, host.options.stop);
  ScanJob job(request, host.scanned, on_row);
  if (!job.finished()) host.compute_shards(job);
  return job.result();
}

/// Does the request's search, and says whether it had one.
bool search_if_open(Request& request, Host& host) {
  const auto* const open = std::get_if<UnresolvedRequest>(&request);
  if (open == nullptr) return false;
  tell(host.options.on_progress, {.stage = "searching"});
  request = resolve(
      *open, [&](const SearchRequest& scan) { return run_scan(scan, host, {}); },
      host.options.stop);
  host.scanned = {};
  return true;
}

Job planned_job(const Problem& problem, Host& host) {
  tell(host.options.on_progress, {.stage = "planning"});
  PhaseSeconds spent;
  Stopwatch watch(spent);
  Schedule schedule = host.plan(problem);
  host.admit(problem, schedule);
  watch.charge(Phase::kPlanning);
  return {problem, std::move(schedule), spent};
}

PolynomialReport by_lifting(const Problem& problem, const std::stop_token& stop) {
  std::vector<Integer> H = padic_class_polynomial(problem.D, stop);
  if (problem.modulus) {
    for (Integer& coefficient : H) coefficient = residue(coefficient, *problem.modulus);
  }
  return {problem, kJ, H.size() - 1, std::move(H)};
}

Outcome outcome_of(const Request& request, Job& job, const std::stop_token& stop) {
  const auto& [problem, schedule] = std::tie(job.state().problem, job.state().schedule);
  if (std::holds_alternative<PolynomialRequest>(request)) {
    const Plan& plan = schedule.plan;
    PolynomialReport report{problem, plan.invariant, plan.class_number, {}, plan.tower.front()};
    report.coefficients = std::move(job).release().coefficients;
    return report;
  }
  std::vector<Curve> curves = job.state().curves;
  if (const auto* const asked = std::get_if<SupersingularRequest>(&request))
    curves = {supersingular_curve(asked->D, asked->field, job.state().coefficients, stop)};
  const PlanSummary summary = summarize(problem, schedule);
  CurveReport report = problem.every_root
                           ? curves_of_roots(request, job.state().coefficients, summary, stop)
                           : finish_curves(request, curves, summary, stop);
  report.timings = {job.state().times, crt_bytes(problem, schedule)};
  return report;
}

}  // namespace

Outcome drive(Request request, std::optional<Job>& job, Host& host) {
  const std::stop_token& stop = host.options.stop;
  if (const auto* const group = std::get_if<ClassGroupRequest>(&request))
    return describe_class_group(group->D, stop);
  if (const auto* const H = std::get_if<PolynomialRequest>(&request); H != nullptr && H->padic)
    return by_lifting(H->problem, stop);
  if (const auto* const scan = std::get_if<SearchRequest>(&request))
    return SearchReport{run_scan(*scan, host, host.options.on_row), *scan};

  if (search_if_open(request, host)) host.on_searched(request);
  if (job) {
    host.admit(job->state().problem, job->state().schedule);
  } else {
    host.on_planned(job.emplace(planned_job(problem_of(request), host)));
  }
  run_algorithm_2(*job, host);
  Outcome outcome = outcome_of(request, *job, stop);
  job.reset();
  return outcome;
}

CurveReport finish_curves(const Request& request, std::span<const Curve> curves,
                          PlanSummary summary, const std::stop_token& stop) {
  CMCRT_REQUIRE(curves.size() == fields_of(request).size() && !curves.empty());
  CurveReport report{{}, std::move(summary)};
  const Plan& plan = report.summary.plan;
  for (const Curve& curve : curves)
    report.curves.push_back(
        finish_curve(curve, plan.D, plan.class_number, *style_of(request), stop));
  return report;
}

CurveReport curves_of_roots(const Request& request, std::vector<Integer> roots, PlanSummary summary,
                            const std::stop_token& stop) {
  CurveReport report{{}, std::move(summary)};
  const Plan& plan = report.summary.plan;
  const std::vector<FieldRequest> fields = fields_of(request);
  if (roots.size() != fields.size() * plan.class_number)
    throw std::runtime_error("H_D has the wrong number of roots");
  for (size_t i = 0; i < fields.size(); ++i) {
    const auto own = std::span(roots).subspan(i * plan.class_number, plan.class_number);
    std::ranges::move(finish_roots(fields[i], own, plan.D, *style_of(request), stop),
                      std::back_inserter(report.curves));
  }
  if (style_of(request)->root == Root::kAll) report.roots = std::move(roots);
  return report;
}

PlanReport plan_request(Request request, Host& host) {
  const RunOptions& options = host.options;
  // What a process costs before any work, mostly to load FLINT: `cmcrt curve -D -7 -q 23`.
  constexpr double kStartSeconds = 0.007;
  constexpr uint64_t kStartBytes = 9'000'000;
  CMCRT_REQUIRE(style_of(request) != nullptr);
  search_if_open(request, host);
  tell(options.on_progress, {.stage = "planning"});
  const Problem problem = problem_of(request);
  const Schedule schedule = make_schedule(problem, options);
  const Forecast cost = forecast(problem, schedule, options.backend);
  const double parallel = cost.stage_seconds[0] + cost.stage_seconds[1];
  const std::vector<FieldRequest> fields = fields_of(request);
  return {.field = fields.empty() ? std::nullopt : std::optional(fields.front()),
          .summary = summarize(problem, schedule),
          .threads = options.threads,
          .backend = options.backend,
          .forecast = cost,
          .seconds = kStartSeconds + cost.seconds.total() - parallel + parallel / options.threads,
          .bytes = kStartBytes + cost.bytes(options.threads)};
}

}  // namespace cmcrt
