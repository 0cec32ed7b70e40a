// The one driver: from a request to its outcome, wherever the primes are computed.
#pragma once

#include "api/outcome.h"
#include "cmcrt/options.h"
#include "coordinator/job.h"

namespace cmcrt {

/// Calls one of the hooks of RunOptions, if it is set.
template <class Value>
void tell(const std::function<void(const Value&)>& hook, const std::type_identity_t<Value>& value) {
  if (hook) hook(value);
}

/// Where a job runs: on threads of this process, or on a coordinator's workers.
class Host {
 public:
  explicit Host(RunOptions given) : options(std::move(given)) {}
  virtual ~Host() = default;

  /// Throws if the job would outgrow the memory here. Every schedule passes this before it is used.
  virtual void admit(const Problem& problem, const Schedule& schedule) = 0;
  /// Gets the residues of each remaining prime of the round, and has the job absorb them.
  virtual void compute_primes(Job& job) = 0;

  /// After the sums or the probe have failed their check: finds who gave wrong residues, and has
  /// the job withdraw theirs. False if nobody is found.
  virtual bool withdraw_faulty_share(Job& /*job*/) { return false; }

  /// Gets the hits of each of its shards, and has the job absorb them, until it is finished.
  virtual void compute_shards(ScanJob& job) = 0;

  virtual Schedule plan(const Problem& problem) { return make_schedule(problem, options); }

  // The moments that are worth a checkpoint.
  virtual void on_searched(const Request& /*whole*/) {}
  virtual void on_planned(const Job& /*job*/) {}
  virtual void on_round(const Job& /*job*/, const RoundReport& /*report*/) {}

  RunOptions options;
  /// The checkpoint of the request's scan: as it was stored, and then as far as it has got.
  ScanState scanned;
};

// Each of these throws InputError, Cancelled, or whatever ended the work.

/// `job` is the request's checkpoint, or empty. After an exception it holds the job as far as that
/// got, whole and ready to resume; otherwise it is left empty.
Outcome drive(Request request, std::optional<Job>& job, Host& host);

// Its steps.

/// Finishes a job that the host has admitted.
void run_algorithm_2(Job& job, Host& host);

/// The plain curves of a request for curves, in its style.
CurveReport finish_curves(const Request& request, std::span<const Curve> curves,
                          PlanSummary summary, const std::stop_token& stop);

/// The same from the h roots of H_D in each field, for a request that names its root.
CurveReport curves_of_roots(const Request& request, std::vector<Integer> roots, PlanSummary summary,
                            const std::stop_token& stop);

/// Does any search, and plans the job without running it. Requires a request for curves.
PlanReport plan_request(Request request, Host& host);

SearchForecast plan_search(const SearchRequest& request, const RunOptions& options);

}  // namespace cmcrt
