#include "service/client/jobs_client.h"

#include <utility>

#include "common/error.h"
#include "common/rpc/text.h"
#include "service/store/job_result.h"

namespace cmcrt {
namespace {

/// Checking a submitted q of 65,536 bits can take minutes. Keepalive notices a dead peer sooner.
constexpr std::chrono::seconds kCallTimeout{900};

}  // namespace

JobsClient::JobsClient(const ClientOptions& options, double patience, const RunOptions& run)
    : connection_(options),
      stub_(v1::Jobs::NewStub(connection_.channel())),
      patience_(patience),
      stop_(run.stop),
      on_warning_(run.on_warning) {}

void JobsClient::pause_and_redial() {
  if (!connection_.await_return(stop_)) throw Cancelled();
  stub_ = v1::Jobs::NewStub(connection_.channel());
}

void JobsClient::persist(const std::function<grpc::Status()>& attempt) {
  const auto deadline = std::chrono::steady_clock::now() +
                        std::chrono::duration_cast<std::chrono::nanoseconds>(patience_);
  for (grpc::Status status(grpc::DEADLINE_EXCEEDED, "it does not answer");; pause_and_redial()) {
    if (connection_.await_dialling(deadline, stop_)) status = attempt();
    if (status.ok()) return;
    throw_if_stopped(stop_);
    if (!is_outage(status) || std::chrono::steady_clock::now() >= deadline)
      connection_.raise(status);
  }
}

template <typename Request, typename Response>
Response JobsClient::call(Method<Request, Response> method, const Request& request) {
  Response response;
  persist([&] {
    return (*stub_.*method)(Call(connection_, kCallTimeout, stop_).context(), request, &response);
  });
  return response;
}

template <typename Request, typename Response>
Response JobsClient::call_with_id(Method<Request, Response> method, const std::string& id) {
  require_label(id, "a job id");
  Request request;
  request.set_id(id);
  return call(method, request);
}

v1::Job JobsClient::submit(const v1::JobSpec& spec, const std::string& request_id, int priority) {
  v1::SubmitJobRequest request;
  *request.mutable_spec() = spec;
  request.set_priority(priority);
  // With an id the call is safe to repeat.
  request.set_request_id(request_id.empty() ? random_hex(32) : request_id);
  require_label(request.request_id(), "the request id");
  v1::Job job = call(&v1::Jobs::Stub::SubmitJob, request);
  require_label(job.id(), "the id that the coordinator gave");
  if (job.priority() != priority && on_warning_)
    on_warning_("job " + job.id() + " has the priority " + std::to_string(job.priority()));
  return job;
}

v1::Job JobsClient::get(const std::string& id) { return call_with_id(&v1::Jobs::Stub::GetJob, id); }

v1::Job JobsClient::cancel(const std::string& id) {
  return call_with_id(&v1::Jobs::Stub::CancelJob, id);
}

v1::Job JobsClient::retry(const std::string& id) {
  return call_with_id(&v1::Jobs::Stub::RetryJob, id);
}

v1::Job JobsClient::pause(const std::string& id) {
  return call_with_id(&v1::Jobs::Stub::PauseJob, id);
}

v1::Job JobsClient::resume(const std::string& id) {
  return call_with_id(&v1::Jobs::Stub::ResumeJob, id);
}

void JobsClient::erase(const std::string& id) { call_with_id(&v1::Jobs::Stub::DeleteJob, id); }

v1::Workers JobsClient::workers() {
  v1::Workers all;
  persist([&] {
    all.Clear();
    Call listing(connection_, kCallTimeout, stop_);
    const auto stream = stub_->ListWorkers(listing.context(), {});
    for (v1::Workers page; stream->Read(&page);) all.MergeFrom(page);
    return stream->Finish();
  });
  return all;
}

unsigned JobsClient::control(const std::string& name, v1::ControlWorkersRequest::Action action) {
  require_label(name, "the name of a worker or a host");
  v1::ControlWorkersRequest request;
  request.set_name(name);
  request.set_action(action);
  return call(&v1::Jobs::Stub::ControlWorkers, request).workers();
}

void JobsClient::backup(const std::function<void(const v1::BackupPiece&)>& take) {
  persist([&] {
    Call copying(connection_, std::nullopt, stop_);
    const auto stream = stub_->Backup(copying.context(), {});
    for (v1::BackupPiece piece; stream->Read(&piece);) take(piece);
    return stream->Finish();
  });
}

v1::ListJobsResponse JobsClient::list_all() {
  v1::ListJobsResponse all;
  v1::ListJobsRequest request;
  do {
    const v1::ListJobsResponse page = call(&v1::Jobs::Stub::ListJobs, request);
    all.mutable_jobs()->MergeFrom(page.jobs());
    request.set_page_token(page.next_page_token());
  } while (!request.page_token().empty());
  return all;
}

void JobsClient::await_return(const grpc::Status& status, bool& warned) {
  throw_if_stopped(stop_);
  if (!status.ok() && !is_outage(status)) connection_.raise(status);
  if (!std::exchange(warned, true) && on_warning_)
    on_warning_(connection_.explain_outage(status) + "; waiting for it");
  pause_and_redial();
}

v1::Job JobsClient::watch(const std::string& id, const std::function<void(const v1::Job&)>& show) {
  v1::WatchJobRequest request;
  request.set_id(id);
  v1::Job job = get(id);
  for (bool warned = false; !job.done();) {
    Call watching(connection_, std::nullopt, stop_);
    const auto stream = stub_->WatchJob(watching.context(), request);
    for (v1::Job next; stream->Read(&next); warned = false) {
      job = next;
      if (!job.done()) show(job);
    }
    const grpc::Status status = stream->Finish();
    if (job.done()) break;
    await_return(status, warned);
  }
  return job;
}

std::vector<Integer> JobsClient::coefficients(const v1::Job& job) {
  v1::ReadCoefficientsRequest request;
  request.set_id(job.id());
  std::vector<Integer> values;
  for (bool warned = false;;) {
    request.set_first(values.size());
    Call reading(connection_, std::nullopt, stop_);
    const auto stream = stub_->ReadCoefficients(reading.context(), request);
    for (v1::Coefficients chunk; stream->Read(&chunk);) {
      for (const std::string& text : chunk.hexadecimal()) values.push_back(from_hexadecimal(text));
      if (values.size() > job.polynomial().coefficient_count())
        throw std::runtime_error("the coordinator sent too many coefficients");
    }
    const grpc::Status status = stream->Finish();
    if (status.ok()) return values;
    await_return(status, warned);
  }
}

std::vector<SearchRow> JobsClient::rows(const v1::Job& job, uint64_t first) {
  v1::ReadRowsRequest request;
  request.set_id(job.id());
  request.set_overlaps(true);
  request.set_first(first);
  for (bool warned = false;;) {
    std::vector<SearchRow> found;
    Call reading(connection_, std::nullopt, stop_);
    const auto stream = stub_->ReadRows(reading.context(), request);
    for (v1::Rows chunk; stream->Read(&chunk);) {
      std::ranges::move(rows_of(chunk), std::back_inserter(found));
      if (found.size() > kMostRows) throw std::runtime_error("the coordinator sent too many rows");
    }
    const grpc::Status status = stream->Finish();
    if (status.ok() || (!job.done() && is_outage(status))) return found;
    await_return(status, warned);
  }
}

}  // namespace cmcrt
