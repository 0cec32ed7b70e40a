#include <spdlog/spdlog.h>

#include <algorithm>

#include "cmcrt/v1/work.grpc.pb.h"
#include "common/error.h"
#include "common/rpc/convert.h"
#include "common/rpc/text.h"
#include "common/rpc/transport.h"
#include "common/text/message_text.h"
#include "service/server/services.h"

namespace cmcrt {
namespace {

constexpr std::chrono::seconds kLeasePatience{4};
constexpr std::chrono::milliseconds kLossCheck{500};  ///< gRPC only tells of a loss when asked.

WorkerInfo worker_of(const v1::JoinRequest& request) {
  if (request.protocol() != kWorkProtocol) {
    throw WrongState(fmt::format(
        "this worker (cmcrt {}, protocol {}) is incompatible with the coordinator (cmcrt {}, "
        "protocol {}); run the same release on both",
        printable(request.version(), 40), request.protocol(), CMCRT_VERSION, kWorkProtocol));
  }
  require_label(request.name(), "the worker's name");
  if (request.threads() < 1 || request.threads() > kMaxThreads || request.lanes() < 1 ||
      request.lanes() > 64) {
    throw InputError("a worker has 1 to 4,096 threads and 1 to 64 lanes");
  }
  return {request.name(), request.threads(), request.lanes(), false, request.scans()};
}

void describe_lease(const Lease& lease, v1::Batch& batch) {
  batch.set_lease(lease.id);
  if (lease.round->scan) {
    *batch.mutable_scan() = to_proto(*lease.round->scan);
    *batch.mutable_shard() = to_proto(lease.task.shard);
    return;
  }
  batch.set_plan_id(lease.round->plan_id);
  batch.set_residue_count(lease.round->plan->digit_count());
  for (const CrtPrime& prime : lease.task.primes) {
    v1::Batch::Prime& out = *batch.add_primes();
    out.set_p(prime.p);
    out.set_t(prime.t);
    out.set_v(prime.v);
    if (prime.start != kNoStart) out.set_start(prime.start);
  }
}

/// Joins `part` and the rest of the stream, but never holds more than the lease asks for.
Result read_result(const Lease& lease, v1::ReportPart& part,
                   grpc::ServerReader<v1::ReportPart>& stream) {
  Result result{{}, from_proto(part.times()), {part.hits().begin(), part.hits().end()}};
  if (lease.round->scan) return result;
  const uint64_t count = lease.round->plan->digit_count();
  do {
    for (const v1::ReportPart::Residues& piece : part.primes()) {
      if (result.primes.empty() || result.primes.back().p != piece.p()) {
        result.primes.push_back({piece.p(), piece.start(), {}});
      }
      std::vector<uint64_t>& values = result.primes.back().values;
      if (result.primes.size() > lease.indices.size() ||
          values.size() + piece.values().size() > count) {
        throw InputError("the result has more residues than the batch asks for");
      }
      values.reserve(count);
      values.insert(values.end(), piece.values().data(),
                    piece.values().data() + piece.values().size());
    }
  } while (stream.Read(&part));
  return result;
}

class WorkService final : public v1::Work::Service {
 public:
  WorkService(const Gate& gate, Dispatcher& dispatcher, std::stop_token closing)
      : gate_(gate), dispatcher_(dispatcher), closing_(std::move(closing)) {}

  grpc::Status Join(grpc::ServerContext* context, const v1::JoinRequest* request,
                    grpc::ServerWriter<v1::Notice>* stream) override {
    return gate_.handle(*context, Role::kWorker, [&] {
      if (closing_.stop_requested()) throw Closing();
      const WorkerInfo worker = worker_of(*request);
      const uint64_t session = dispatcher_.join(worker);
      spdlog::info("worker {} joined with {} threads", worker.name, worker.threads);
      try {
        send_notices(session, *context, *stream);
      } catch (const NotFound&) {
        return spdlog::info("worker {} left", worker.name);
      }
      dispatcher_.leave(session, closing_.stop_requested());
      if (closing_.stop_requested()) throw Closing();
      spdlog::warn("worker {} was lost; its batches go to others", worker.name);
    });
  }

  grpc::Status Lease(grpc::ServerContext* context, const v1::LeaseRequest* request,
                     v1::LeaseResponse* response) override {
    return gate_.handle(*context, Role::kWorker, [&] {
      if (request->batches() == 0) throw InputError("ask for at least one batch");
      const unsigned count = std::min(request->batches(), kMaxBatchesPerCall);
      for (const auto& lease :
           dispatcher_.lease(request->session(), count, kLeasePatience, closing_)) {
        describe_lease(*lease, *response->add_batches());
      }
      if (closing_.stop_requested()) throw Closing();
    });
  }

  grpc::Status GetPlan(grpc::ServerContext* context, const v1::GetPlanRequest* request,
                       grpc::ServerWriter<v1::PlanChunk>* stream) override {
    return gate_.handle(*context, Role::kWorker, [&] {
      const std::shared_ptr<const Round> round = dispatcher_.round_with_plan(request->plan_id());
      v1::PlanChunk chunk;
      for (size_t offset = 0; offset < round->plan_bytes.size(); offset += kChunkBytes) {
        chunk.set_data(round->plan_bytes.substr(offset, kChunkBytes));
        if (!stream->Write(chunk)) return;
      }
    });
  }

  grpc::Status Report(grpc::ServerContext* context, grpc::ServerReader<v1::ReportPart>* stream,
                      v1::ReportResponse* response) override {
    return gate_.handle(*context, Role::kWorker,
                        [&] { response->set_accepted(receive(*context, *stream)); });
  }

  grpc::Status Leave(grpc::ServerContext* context, const v1::LeaveRequest* request,
                     v1::LeaveResponse* /*response*/) override {
    return gate_.handle(*context, Role::kWorker,
                        [&] { dispatcher_.leave(request->session(), true); });
  }

 private:
  void send_notices(uint64_t session, const grpc::ServerContext& context,
                    grpc::ServerWriter<v1::Notice>& stream) {
    v1::Notice notice;
    notice.set_session(session);
    while (!context.IsCancelled() && !closing_.stop_requested()) {
      if (notice.ByteSizeLong() > 0 && !stream.Write(notice)) return;
      notice.Clear();
      for (const uint64_t lease : dispatcher_.called_off(session, kLossCheck, closing_)) {
        notice.add_called_off(lease);
      }
    }
    dispatcher_.called_off(session, {}, closing_);  // Throws if the worker had left in order.
  }

  bool receive(const grpc::ServerContext& context, grpc::ServerReader<v1::ReportPart>& stream) {
    v1::ReportPart part;
    if (!stream.Read(&part)) throw InputError("the report is empty");
    const uint64_t session = part.session();
    const auto lease = dispatcher_.claim(session, part.lease());
    if (!lease) return false;
    if (!part.failure().empty()) return dispatcher_.fail(session, *lease, part.failure());
    try {
      return dispatcher_.report(session, *lease, read_result(*lease, part, stream));
    } catch (const InputError& error) {
      // A report that a lost connection cut short is no fault of the worker.
      if (!context.IsCancelled()) dispatcher_.fail(session, *lease, error.what());
      throw;
    }
  }

  const Gate& gate_;
  Dispatcher& dispatcher_;
  std::stop_token closing_;
};

}  // namespace

std::unique_ptr<grpc::Service> make_work_service(const Gate& gate, Dispatcher& dispatcher,
                                                 std::stop_token closing) {
  return std::make_unique<WorkService>(gate, dispatcher, std::move(closing));
}

}  // namespace cmcrt
