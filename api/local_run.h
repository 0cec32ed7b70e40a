// Runs jobs on threads of this process.
#pragma once

#include "api/driver.h"

namespace cmcrt {

class LocalHost : public Host {
 public:
  using Host::Host;

  /// Throws InputError if even one thread would outgrow this machine's memory.
  void admit(const Problem& problem, const Schedule& schedule) override;
  void compute_primes(Job& job) override;
  /// Repeats a probe, once, and says whether it came out otherwise.
  bool withdraw_faulty_share(Job& job) override;
  void compute_shards(ScanJob& job) override;
  void on_round(const Job& job, const RoundReport& report) override;

  /// Called with the job to itself, as a round begins and after each of its results.
  virtual void on_primes(const Job& /*job*/) {}
  virtual void on_shards(const ScanJob& /*job*/) {}

 private:
  bool has_repeated_ = false;  ///< In this round.
};

/// `drive`, here and without checkpoints.
Outcome run_locally(const Request& request, const RunOptions& options);

/// `plan_request`, with any search done here.
inline PlanReport plan_request(const Request& request, const RunOptions& options) {
  LocalHost host(options);
  return plan_request(request, host);
}

/// H_D, from the constant term up, in that way.
std::vector<Integer> hilbert_polynomial(int64_t D, std::optional<Integer> modulus,
                                        const RunOptions& options);

/// The same, where requests of one D share an enumeration when they can.
Runner local_runner(const RunOptions& options);

}  // namespace cmcrt
