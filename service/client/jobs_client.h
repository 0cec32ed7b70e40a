// A user's calls to a coordinator, repeated while it is away.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "cmcrt/options.h"
#include "cmcrt/v1/jobs.grpc.pb.h"
#include "common/arith/integer.h"
#include "common/rpc/transport.h"

namespace cmcrt {

inline constexpr double kDefaultConnectSeconds = 5;

/// Members throw InputError if the coordinator refuses, Cancelled, and std::runtime_error.
class JobsClient {
 public:
  /// A call gives up when the coordinator has been away for `patience` seconds.
  JobsClient(const ClientOptions& options, double patience, const RunOptions& run);

  v1::Job submit(const v1::JobSpec& spec, const std::string& request_id, int priority = 0);
  v1::Job get(const std::string& id);
  v1::Job cancel(const std::string& id);
  v1::Job retry(const std::string& id);
  v1::Job pause(const std::string& id);
  v1::Job resume(const std::string& id);
  void erase(const std::string& id);
  v1::ListJobsResponse list_all();

  v1::Workers workers();
  /// Returns how many connected processes have the name.
  unsigned control(const std::string& name, v1::ControlWorkersRequest::Action action);
  /// Gives the pieces to `take`. They may begin again after an outage.
  void backup(const std::function<void(const v1::BackupPiece&)>& take);

  /// Shows each state of the job, and returns the last. Once the coordinator has answered, it
  /// waits out any absence.
  v1::Job watch(const std::string& id, const std::function<void(const v1::Job&)>& show);

  /// Those of a job whose result is a polynomial. It, too, waits out any absence.
  std::vector<Integer> coefficients(const v1::Job& job);

  /// The rows of a search that are known, from the `first` on; none while the coordinator is away,
  /// unless the job is done. The caller must see to it that the earlier ones have not moved.
  std::vector<SearchRow> rows(const v1::Job& job, uint64_t first);

 private:
  template <typename Request, typename Response>
  using Method = grpc::Status (v1::Jobs::Stub::*)(grpc::ClientContext*, const Request&, Response*);

  template <typename Request, typename Response>
  Response call(Method<Request, Response> method, const Request& request);
  template <typename Request, typename Response>
  Response call_with_id(Method<Request, Response> method, const std::string& id);
  /// Repeats the attempt while the coordinator is away, as long as the patience lasts.
  void persist(const std::function<grpc::Status()>& attempt);
  void pause_and_redial();

  /// Waits after a stream has ended too soon, or throws. Warns of the outage unless `warned`.
  void await_return(const grpc::Status& status, bool& warned);

  Connection connection_;
  std::unique_ptr<v1::Jobs::Stub> stub_;
  std::chrono::duration<double> patience_;
  std::stop_token stop_;
  std::function<void(const std::string&)> on_warning_;
};

}  // namespace cmcrt
