#include <algorithm>
#include <atomic>

#include "cmcrt/v1/jobs.grpc.pb.h"
#include "common/rpc/transport.h"
#include "common/text/number.h"
#include "service/server/services.h"
#include "service/store/job_result.h"

namespace cmcrt {
namespace {

constexpr uint32_t kMaxPageSize = 100;
constexpr size_t kRowsAtOnce = 256;  // Each is below 5 kB.
constexpr int kMaxReaders = 4;       // Each holds a whole polynomial in memory.
constexpr std::chrono::milliseconds kWatchInterval{200};

class JobsService final : public v1::Jobs::Service {
 public:
  JobsService(const Gate& gate, JobTable& jobs, std::stop_token closing)
      : gate_(gate), jobs_(jobs), closing_(std::move(closing)) {}

  grpc::Status SubmitJob(grpc::ServerContext* context, const v1::SubmitJobRequest* request,
                         v1::Job* job) override {
    return gate_.handle(*context, Role::kUser, [&] { *job = jobs_.submit(*request); });
  }

  grpc::Status GetJob(grpc::ServerContext* context, const v1::GetJobRequest* request,
                      v1::Job* job) override {
    return gate_.handle(*context, Role::kUser, [&] { *job = jobs_.find(request->id()).record(); });
  }

  grpc::Status ListJobs(grpc::ServerContext* context, const v1::ListJobsRequest* request,
                        v1::ListJobsResponse* page) override {
    return gate_.handle(*context, Role::kUser, [&] { list(*request, *page); });
  }

  grpc::Status WatchJob(grpc::ServerContext* context, const v1::WatchJobRequest* request,
                        grpc::ServerWriter<v1::Job>* stream) override {
    return gate_.handle(*context, Role::kUser, [&] {
      const JobRunner& job = jobs_.find(request->id());
      const std::shared_ptr<void> seat(nullptr, [&](void* /*none*/) { --watchers_; });
      if (++watchers_ > kMaxWatchers) {
        throw LimitReached("the coordinator has its limit of " + std::to_string(kMaxWatchers) +
                           " watchers");
      }
      watch(job, *context, *stream);
    });
  }

  grpc::Status CancelJob(grpc::ServerContext* context, const v1::CancelJobRequest* request,
                         v1::Job* job) override {
    return gate_.handle(*context, Role::kUser, [&] {
      JobRunner& runner = jobs_.find(request->id());
      runner.cancel();
      *job = runner.record();
    });
  }

  grpc::Status RetryJob(grpc::ServerContext* context, const v1::RetryJobRequest* request,
                        v1::Job* job) override {
    return gate_.handle(*context, Role::kUser, [&] { *job = jobs_.retry(request->id()); });
  }

  grpc::Status ReadCoefficients(grpc::ServerContext* context,
                                const v1::ReadCoefficientsRequest* request,
                                grpc::ServerWriter<v1::Coefficients>* stream) override {
    return gate_.handle(*context, Role::kUser, [&] {
      JobRunner& job = jobs_.find(request->id());
      const std::shared_ptr<void> seat(nullptr, [&](void* /*none*/) { --readers_; });
      if (++readers_ > kMaxReaders) {
        throw LimitReached("the coordinator is sending its limit of " +
                           std::to_string(kMaxReaders) + " polynomials; try again");
      }
      send_lines(job.coefficients(), request->first(), *stream);
    });
  }

  grpc::Status ReadRows(grpc::ServerContext* context, const v1::ReadRowsRequest* request,
                        grpc::ServerWriter<v1::Rows>* stream) override {
    return gate_.handle(*context, Role::kUser, [&] {
      const std::vector<SearchRow> rows = jobs_.find(request->id()).rows(request->first());
      for (size_t first = 0; first < rows.size(); first += kRowsAtOnce) {
        v1::Rows chunk;
        for (size_t i = first; i < std::min(rows.size(), first + kRowsAtOnce); ++i)
          add_row(chunk, rows[i]);
        if (closing_.stop_requested()) throw Closing();
        if (!stream->Write(chunk)) return;
      }
    });
  }

 private:
  void send_lines(std::string_view lines, uint64_t skipped,
                  grpc::ServerWriter<v1::Coefficients>& stream) const {
    v1::Coefficients chunk;
    size_t bytes = 0;
    for (uint64_t index = 0; !lines.empty(); ++index) {
      const std::string_view line = lines.substr(0, lines.find('\n'));
      lines.remove_prefix(std::min(lines.size(), line.size() + 1));
      if (index < skipped) continue;
      chunk.add_hexadecimal(line.data(), line.size());
      bytes += line.size() + 4;
      if (bytes < kChunkBytes && !lines.empty()) continue;
      if (closing_.stop_requested()) throw Closing();
      if (!stream.Write(chunk)) return;
      chunk.Clear();
      bytes = 0;
    }
  }

  // Jobs are only ever appended, so a position serves as a page token.
  void list(const v1::ListJobsRequest& request, v1::ListJobsResponse& page) const {
    const std::vector<JobRunner*> all = jobs_.all();
    const std::string& token = request.page_token();
    size_t next = token.empty() ? 0 : parse_count("the page token", token, 0, all.size());
    const uint32_t size = request.page_size() == 0 ? kMaxPageSize : request.page_size();
    const size_t end = std::min(all.size(), next + std::min(size, kMaxPageSize));
    for (size_t bytes = 0; next < end && bytes < kChunkBytes; ++next) {
      v1::Job& job = *page.add_jobs() = all[next]->record();
      job.clear_plan();
      job.clear_workers();
      job.clear_result();
      job.clear_more_curves();
      bytes += job.ByteSizeLong();
    }
    if (next < all.size()) page.set_next_page_token(std::to_string(next));
  }

  void watch(const JobRunner& runner, const grpc::ServerContext& context,
             grpc::ServerWriter<v1::Job>& stream) const {
    std::string sent;
    for (v1::Job job = runner.record(); !context.IsCancelled();
         job = runner.await_end(kWatchInterval, closing_)) {
      std::string bytes = job.SerializeAsString();
      if ((bytes != sent && !stream.Write(job)) || job.done()) return;
      sent = std::move(bytes);
      if (closing_.stop_requested()) throw Closing();
    }
  }

  const Gate& gate_;
  JobTable& jobs_;
  std::stop_token closing_;
  std::atomic<int> watchers_ = 0, readers_ = 0;
};

}  // namespace

std::unique_ptr<grpc::Service> make_jobs_service(const Gate& gate, JobTable& jobs,
                                                 std::stop_token closing) {
  return std::make_unique<JobsService>(gate, jobs, std::move(closing));
}

}  // namespace cmcrt
