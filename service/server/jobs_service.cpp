#include <spdlog/spdlog.h>

#include <algorithm>

#include "cmcrt/v1/jobs.grpc.pb.h"
#include "common/rpc/text.h"
#include "common/rpc/transport.h"
#include "common/text/number.h"
#include "service/server/services.h"
#include "service/server/sources.h"

namespace cmcrt {
namespace {

constexpr uint32_t kMaxPageSize = 100;

class JobsService final : public v1::Jobs::CallbackService {
 public:
  using Context = grpc::CallbackServerContext;
  using Unary = grpc::ServerUnaryReactor;

  JobsService(const Gate& gate, CallPools& pools, JobTable& jobs, Dispatcher& dispatcher)
      : gate_(gate), pools_(pools), jobs_(jobs), dispatcher_(dispatcher) {}

  Unary* SubmitJob(Context* context, const v1::SubmitJobRequest* request, v1::Job* job) override {
    return answer(*context, pools_.submissions, [=, this] { *job = jobs_.submit(*request); });
  }

  Unary* GetJob(Context* context, const v1::GetJobRequest* request, v1::Job* job) override {
    return answer(*context,
                  [=, this] { *job = shown_record(*jobs_.find(request->id()), dispatcher_); });
  }

  Unary* ListJobs(Context* context, const v1::ListJobsRequest* request,
                  v1::ListJobsResponse* page) override {
    return answer(*context, [=, this] { list(*request, *page); });
  }

  Unary* CancelJob(Context* context, const v1::CancelJobRequest* request, v1::Job* job) override {
    return answer(*context, [=, this] { *job = jobs_.cancel(request->id()); });
  }

  Unary* PauseJob(Context* context, const v1::PauseJobRequest* request, v1::Job* job) override {
    return answer(*context, [=, this] { *job = jobs_.set_paused(request->id(), true); });
  }

  Unary* ResumeJob(Context* context, const v1::ResumeJobRequest* request, v1::Job* job) override {
    return answer(*context, [=, this] { *job = jobs_.set_paused(request->id(), false); });
  }

  Unary* RetryJob(Context* context, const v1::RetryJobRequest* request, v1::Job* job) override {
    return answer(*context, [=, this] { *job = jobs_.retry(request->id()); });
  }

  Unary* DeleteJob(Context* context, const v1::DeleteJobRequest* request,
                   v1::DeleteJobResponse* /*response*/) override {
    return answer(*context, [=, this] { jobs_.erase(request->id()); });
  }

  Unary* ControlWorkers(Context* context, const v1::ControlWorkersRequest* request,
                        v1::ControlWorkersResponse* response) override {
    return answer(*context, [=, this] { response->set_workers(control(*request)); });
  }

  grpc::ServerWriteReactor<v1::Job>* WatchJob(Context* context,
                                              const v1::WatchJobRequest* request) override {
    return stream<v1::Job>(*context, [=, this](auto poke) {
      return changes_of(jobs_.find(request->id()), dispatcher_, std::move(poke));
    });
  }

  grpc::ServerWriteReactor<v1::Coefficients>* ReadCoefficients(
      Context* context, const v1::ReadCoefficientsRequest* request) override {
    return stream<v1::Coefficients>(*context, [=, this](auto /*poke*/) {
      return coefficients_of(jobs_.find(request->id()), request->first());
    });
  }

  grpc::ServerWriteReactor<v1::Rows>* ReadRows(Context* context,
                                               const v1::ReadRowsRequest* request) override {
    return stream<v1::Rows>(*context, [=, this](auto /*poke*/) {
      const JobTable::Entry job = jobs_.find(request->id());
      std::vector<SearchRow> rows = job->rows(request->first());
      if (request->first() > 0 && !request->overlaps() && job->brief().progress().withdrawn() > 0) {
        throw WrongState(
            "a faulty worker's shards are done again, so earlier rows may have moved; read them "
            "from the first once the job has ended");
      }
      return rows_in_pages(std::move(rows));
    });
  }

  grpc::ServerWriteReactor<v1::Workers>* ListWorkers(
      Context* context, const v1::ListWorkersRequest* /*request*/) override {
    return stream<v1::Workers>(*context,
                               [this](auto /*poke*/) { return workers_in_pages(dispatcher_); });
  }

  grpc::ServerWriteReactor<v1::BackupPiece>* Backup(Context* context,
                                                    const v1::BackupRequest* /*request*/) override {
    return stream<v1::BackupPiece>(*context,
                                   [this](auto /*poke*/) { return backup_of(jobs_, dispatcher_); });
  }

 private:
  Unary* answer(Context& context, Pool& pool, std::function<void()> body) const {
    return answer_in(pool, gate_.admit(context, Role::kUser), context, std::move(body));
  }

  Unary* answer(Context& context, std::function<void()> body) const {
    return answer(context, pools_.users, std::move(body));
  }

  template <class Message, class Open>
  Stream<Message>* stream(const Context& context, Open open) const {
    return Stream<Message>::start(gate_.admit(context, Role::kUser), pools_.users, std::move(open));
  }

  // A sequence number serves as a page token.
  void list(const v1::ListJobsRequest& request, v1::ListJobsResponse& page) const {
    const std::string& token = request.page_token();
    const uint64_t first =
        token.empty() ? 0 : parse_count("the page token", token, 0, jobs_.next_sequence());
    const int size = static_cast<int>(
        request.page_size() == 0 ? kMaxPageSize : std::min(request.page_size(), kMaxPageSize));
    size_t bytes = 0;
    for (const JobTable::Entry& job : jobs_.all(first, size + 1)) {
      if (page.jobs_size() == size || bytes >= kChunkBytes)
        return page.set_next_page_token(std::to_string(job->sequence));
      bytes += (*page.add_jobs() = job->brief()).ByteSizeLong();
    }
  }

  unsigned control(const v1::ControlWorkersRequest& request) {
    const std::string& name = request.name();
    require_label(name, "the name of a worker or a host");
    if (request.action() == v1::ControlWorkersRequest::DRAIN) return dispatcher_.drain(name);
    const bool bans = request.action() == v1::ControlWorkersRequest::BAN;
    if (!bans && request.action() != v1::ControlWorkersRequest::ALLOW)
      throw InputError("the action is none that this coordinator knows");
    const unsigned count = bans ? dispatcher_.ban(name) : dispatcher_.allow(name);
    spdlog::info("{} is {}", name, bans ? "banned" : "allowed");
    try {
      jobs_.save_sanctions();
    } catch (const StorageError& error) {
      throw StorageError(std::string("it holds, but would not outlast a restart: ") + error.what());
    }
    return count;
  }

  const Gate& gate_;
  CallPools& pools_;
  JobTable& jobs_;
  Dispatcher& dispatcher_;
};

}  // namespace

std::unique_ptr<grpc::Service> make_jobs_service(const Gate& gate, CallPools& pools, JobTable& jobs,
                                                 Dispatcher& dispatcher) {
  return std::make_unique<JobsService>(gate, pools, jobs, dispatcher);
}

}  // namespace cmcrt
