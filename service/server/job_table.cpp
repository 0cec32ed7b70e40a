#include "service/server/job_table.h"

#include <spdlog/spdlog.h>

#include "common/rpc/text.h"
#include "common/text/message_text.h"
#include "service/store/job_record.h"

namespace cmcrt {
namespace {

std::string outline(const Request& request) {
  if (std::holds_alternative<SearchRequest>(request)) return "with a search for D or q";
  if (std::holds_alternative<ScanRequest>(request)) return "a search";
  if (const auto* const group = std::get_if<ClassGroupRequest>(&request))
    return fmt::format("D = {}", group->D);
  const std::vector<FieldRequest> fields = fields_of(request);
  return fmt::format("D = {}", problem_of(request).D) +
         (fields.empty() ? "" : fmt::format(", q of {} bits", bit_length(fields.front().q)));
}

}  // namespace

JobTable::JobTable(const std::string& folder, const JobOptions& options, Dispatcher& dispatcher)
    : folder_(folder), context_{dispatcher, options} {
  for (v1::Job& record : load_records(folder_)) add(std::move(record));
}

void JobTable::start() {
  const std::lock_guard lock(admission_);
  for (JobRunner* job : all()) job->start();
}

void JobTable::stop() {
  const std::lock_guard lock(admission_);
  for (JobRunner* job : all()) job->stop();
}

v1::Job JobTable::submit(const v1::SubmitJobRequest& request) {
  const std::string& request_id = request.request_id();
  if (!request_id.empty()) require_label(request_id, "the request id");
  std::vector<std::string> notes;
  const Request checked =
      check_spec(request.spec(), [&](const std::string& note) { notes.push_back(note); });

  const std::lock_guard lock(admission_);
  if (const auto earlier = by_request_id_.find(request_id); earlier != by_request_id_.end()) {
    v1::Job record = earlier->second->record();
    if (from_spec(record.spec()) == checked) return record;
    throw IdTaken("the request id " + excerpt(request_id) + " belongs to job " + record.id() +
                  ", which asks for something else");
  }
  require_room();
  v1::Job record = new_record(folder_.new_id(), checked);
  record.set_request_id(request_id);
  for (const std::string& note : notes) record.add_notes(note);
  save_job(folder_.file_of(record.id()), record, nullptr);
  spdlog::info("job {}: submitted, {}", record.id(), outline(checked));
  add(record).start();
  return record;
}

v1::Job JobTable::retry(const std::string& id) {
  JobRunner& job = find(id);
  const std::lock_guard lock(admission_);
  if (job.record().state() == v1::Job::FAILED) require_room();
  job.retry();
  return job.record();
}

JobRunner& JobTable::find(const std::string& id) const {
  const std::lock_guard lock(mutex_);
  const auto found = jobs_.find(id);
  if (found == jobs_.end()) throw NotFound("there is no job " + excerpt(id));
  return *found->second;
}

std::vector<JobRunner*> JobTable::all() const {
  const std::lock_guard lock(mutex_);
  return in_order_;
}

JobRunner& JobTable::add(v1::Job record) {
  const std::string id = record.id(), request_id = record.request_id();
  auto job = std::make_unique<JobRunner>(std::move(record), folder_.file_of(id), context_);
  if (!request_id.empty()) by_request_id_[request_id] = job.get();
  const std::lock_guard lock(mutex_);
  in_order_.push_back(job.get());
  return *(jobs_[id] = std::move(job));
}

void JobTable::require_room() {
  uint64_t unfinished = 0;
  for (JobRunner* job : all()) {
    job->tidy();
    if (!job->done()) ++unfinished;
  }
  if (unfinished >= context_.options.max_jobs) {
    throw LimitReached("the coordinator has its limit of " +
                       std::to_string(context_.options.max_jobs) +
                       " unfinished jobs (--max-jobs); wait for one, or cancel one");
  }
}

}  // namespace cmcrt
