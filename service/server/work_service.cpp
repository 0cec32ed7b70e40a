#include <spdlog/spdlog.h>

#include <algorithm>

#include "cmcrt/v1/work.grpc.pb.h"
#include "common/error.h"
#include "common/rpc/convert.h"
#include "common/rpc/text.h"
#include "common/rpc/transport.h"
#include "common/text/message_text.h"
#include "service/server/calls.h"
#include "service/server/report_reader.h"
#include "service/server/services.h"

namespace cmcrt {
namespace {

constexpr std::chrono::seconds kLeasePatience{20};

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
  if (!request.host().empty()) require_label(request.host(), "the worker's host");
  if (!request.backend().empty()) require_label(request.backend(), "the worker's back end");
  return {request.name(),  request.threads(), request.lanes(),   false,
          request.scans(), request.host(),    request.backend(), request.memory_bytes(),
          request.folds()};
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
  const FoldOrder* const order = lease.task.folding.get();
  for (const CrtPrime& prime : lease.task.primes) {
    v1::Batch::Prime& out = *batch.add_primes();
    out.set_p(prime.p);
    out.set_t(prime.t);
    out.set_v(prime.v);
    if (prime.start != kNoStart) out.set_start(prime.start);
    out.mutable_pairs()->Add(prime.pairs.begin(), prime.pairs.end());
    if (order != nullptr) out.set_inverse(to_bytes(order->inverses[batch.primes_size() - 1]));
  }
  if (order == nullptr) return;
  v1::Batch::Folding& folding = *batch.mutable_folding();
  folding.set_q(to_bytes(order->frame.q));
  folding.set_product(to_bytes(order->frame.product));
  folding.set_power(order->frame.power);
  folding.set_prime_bits(order->frame.prime_bits);
}

/// A call of Lease, which the dispatcher answers when it has work.
class LeaseCall final : public grpc::ServerUnaryReactor {
 public:
  LeaseCall(Dispatcher& dispatcher, Pool& pool) : dispatcher_(dispatcher), pool_(pool) {}

  void ask(const v1::LeaseRequest& request, Clock::duration patience, v1::LeaseResponse& response) {
    const auto answer = [this, &response](const Dispatcher::Leases& leases) {
      for (const auto& lease : leases) describe_lease(*lease, *response.add_batches());
      Finish(grpc::Status::OK);
    };
    // The answer may end the call before this task has ended.
    pool_.post([=, this, &request, &dispatcher = dispatcher_, wait = wait_] {
      const grpc::Status status = status_of([&] {
        if (request.batches() == 0) throw InputError("ask for at least one batch");
        wait->ticket = dispatcher.ask(
            request.session(), std::min(request.batches(), kMaxBatchesPerCall), patience, answer);
      });
      if (!status.ok()) Finish(status);
      if (wait->is_cancelled) dispatcher.give_up(wait->ticket);
    });
  }

 private:
  struct Wait {
    std::atomic<uint64_t> ticket = 0;
    std::atomic<bool> is_cancelled = false;
  };

  void OnCancel() override {
    wait_->is_cancelled = true;
    pool_.post([&dispatcher = dispatcher_, wait = wait_] { dispatcher.give_up(wait->ticket); });
  }
  void OnDone() override { delete this; }

  Dispatcher& dispatcher_;
  Pool& pool_;
  std::shared_ptr<Wait> wait_ = std::make_shared<Wait>();
};

class WorkService final : public v1::Work::CallbackService {
 public:
  WorkService(const Gate& gate, CallPools& pools, Dispatcher& dispatcher, std::stop_token closing)
      : gate_(gate), pools_(pools), dispatcher_(dispatcher), closing_(std::move(closing)) {}

  grpc::ServerWriteReactor<v1::Notice>* Join(grpc::CallbackServerContext* context,
                                             const v1::JoinRequest* request) override {
    return Stream<v1::Notice>::start(admit(*context), pools_.workers, [=, this](auto poke) {
      return notices(worker_of(*request), std::move(poke));
    });
  }

  grpc::ServerUnaryReactor* Lease(grpc::CallbackServerContext* context,
                                  const v1::LeaseRequest* request,
                                  v1::LeaseResponse* response) override {
    const auto patience = std::min<std::chrono::system_clock::duration>(
        kLeasePatience, (context->deadline() - std::chrono::system_clock::now()) / 2);
    auto* const call = new LeaseCall(dispatcher_, pools_.workers);
    const grpc::Status admission = admit(*context);
    admission.ok() ? call->ask(*request, patience, *response) : call->Finish(admission);
    return call;
  }

  grpc::ServerWriteReactor<v1::PlanChunk>* GetPlan(grpc::CallbackServerContext* context,
                                                   const v1::GetPlanRequest* request) override {
    return Stream<v1::PlanChunk>::start(admit(*context), pools_.workers, [=, this](auto /*poke*/) {
      return [round = dispatcher_.round_with_plan(request->plan_id()),
              offset = size_t{0}](v1::PlanChunk& chunk) mutable {
        if (offset >= round->plan_bytes.size()) return StreamAction::kEnd;
        chunk.set_data(round->plan_bytes.substr(offset, kChunkBytes));
        offset += kChunkBytes;
        return StreamAction::kSend;
      };
    });
  }

  grpc::ServerReadReactor<v1::ReportPart>* Report(grpc::CallbackServerContext* context,
                                                  v1::ReportResponse* response) override {
    return read_report(admit(*context), *context, *response, dispatcher_, pools_);
  }

  grpc::ServerUnaryReactor* Leave(grpc::CallbackServerContext* context,
                                  const v1::LeaveRequest* request,
                                  v1::LeaveResponse* /*response*/) override {
    return answer_in(pools_.workers, admit(*context), *context,
                     [=, this] { dispatcher_.leave(request->session(), true); });
  }

 private:
  [[nodiscard]] grpc::Status admit(const grpc::CallbackServerContext& context) const {
    return gate_.admit(context, Role::kWorker);
  }

  /// The session lasts as long as this source.
  Stream<v1::Notice>::Source notices(const WorkerInfo& worker, std::function<void()> poke) {
    if (closing_.stop_requested()) throw TryLater("the coordinator is closing");
    const uint64_t session = dispatcher_.join(worker, std::move(poke));
    spdlog::info("worker {} joined with {} threads", worker.name, worker.threads);
    const auto end = finally([this, session, name = worker.name] {
      const bool closing = closing_.stop_requested();
      if (dispatcher_.leave(session, closing) && !closing)
        spdlog::warn("worker {} was lost; its batches go to others", name);
    });
    return [this, session, end, name = worker.name, is_first = true,
            is_drained = false](v1::Notice& notice) mutable {
      if (std::exchange(is_first, false)) {
        notice.set_session(session);
        return StreamAction::kSend;
      }
      News news;
      try {
        news = dispatcher_.news(session);
      } catch (const NotFound&) {
        spdlog::info("worker {} left", name);
        return StreamAction::kEnd;
      } catch (const Banned&) {
        dispatcher_.leave(session, true);
        spdlog::info("worker {} was turned away", name);
        throw;
      }
      notice.mutable_called_off()->Add(news.called_off.begin(), news.called_off.end());
      notice.set_drained(news.drained && !std::exchange(is_drained, true));
      return notice.ByteSizeLong() > 0 ? StreamAction::kSend : StreamAction::kWait;
    };
  }

  const Gate& gate_;
  CallPools& pools_;
  Dispatcher& dispatcher_;
  std::stop_token closing_;
};

}  // namespace

std::unique_ptr<grpc::Service> make_work_service(const Gate& gate, CallPools& pools,
                                                 Dispatcher& dispatcher, std::stop_token closing) {
  return std::make_unique<WorkService>(gate, pools, dispatcher, std::move(closing));
}

}  // namespace cmcrt
