#include "service/server/job_table.h"

#include <spdlog/spdlog.h>

#include "common/rpc/text.h"
#include "common/text/message_text.h"
#include "service/store/job_record.h"

namespace cmcrt {
namespace {

std::string outline(const Request& request) {
  if (std::holds_alternative<UnresolvedRequest>(request)) return "with a search for D or q";
  if (std::holds_alternative<SearchRequest>(request)) return "a search";
  if (const auto* const group = std::get_if<ClassGroupRequest>(&request))
    return fmt::format("D = {}", group->D);
  const std::vector<FieldRequest> fields = fields_of(request);
  return fmt::format("D = {}", problem_of(request).D) +
         (fields.empty() ? "" : fmt::format(", q of {} bits", bit_length(fields.front().q)));
}

/// A curve is short enough for the log, which may then be all that is left of it.
void log_loss(const v1::Job& job) {
  spdlog::error("job {}: {} not saved: {}", job.id(),
                job.done() ? "its result is" : "its latest work is", job.storage_problem());
  const auto log_curve = [&](const v1::Curve& curve) {
    spdlog::error("job {}: its curve has q = {}, a = {}, b = {} and order {}", job.id(), curve.q(),
                  curve.a(), curve.b(), curve.order());
  };
  if (job.has_curve()) log_curve(job.curve());
  std::ranges::for_each(job.more_curves(), log_curve);
}

}  // namespace

JobTable::JobTable(const std::string& folder, const JobOptions& options, Dispatcher& dispatcher)
    : folder_(folder),
      scheduler_(options),
      context_{dispatcher, scheduler_, options},
      saved_sanctions_(load_sanctions(folder_.path() / kSanctionsFile)) {
  const auto trim = [](v1::Job job) { return job.done() ? brief_of(std::move(job)) : job; };
  for (v1::Job& record : load_records(folder_, trim)) scheduler_.review(add(std::move(record)));
  dispatcher.restore(saved_sanctions_);
}

void JobTable::start() {
  scheduler_.start(
      [this](JobEntry& job, const std::stop_token& yield, const std::stop_token& closing) {
        JobRunner(job, context_, yield).run(closing);
      });
}

void JobTable::tick() {
  scheduler_.tick();
  for (const Entry& job : all()) job->tick();
  if (Clock::now() < next_sanctions_try_) return;
  try {
    save_sanctions();
  } catch (const StorageError& error) {
    spdlog::error("{}", error.what());
    next_sanctions_try_ = Clock::now() + std::chrono::minutes(1);
  }
}

void JobTable::finish() {
  scheduler_.join();
  unsigned unsaved = 0;
  for (const Entry& job : all()) {
    if (job->brief().storage_problem().empty()) continue;
    log_loss(job->record());
    ++unsaved;
  }
  if (unsaved > 0) {
    throw StorageError(fmt::format(
        "jobs that could not be saved: {}; each will go on from its last checkpoint", unsaved));
  }
  save_sanctions();
}

v1::Job JobTable::submit(const v1::SubmitJobRequest& request) {
  const std::string& request_id = request.request_id();
  if (!request_id.empty()) require_label(request_id, "the request id");
  if (request.priority() < -kMostPriority || request.priority() > kMostPriority)
    throw InputError("the priority must be from -1,000 to 1,000");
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
  record.set_priority(request.priority());
  for (const std::string& note : notes) record.add_notes(note);
  save_job(folder_.file_of(record.id()), record, nullptr);
  spdlog::info("job {}: submitted, {}", record.id(), outline(checked));
  scheduler_.review(add(record));
  return record;
}

v1::Job JobTable::cancel(const std::string& id) {
  const Entry job = find(id);
  job->cancel();
  scheduler_.review(job);
  return job->record();
}

v1::Job JobTable::set_paused(const std::string& id, bool paused) {
  const Entry job = find(id);
  job->set_paused(paused);
  scheduler_.review(job);
  return job->record();
}

v1::Job JobTable::retry(const std::string& id) {
  const Entry job = find(id);
  const std::lock_guard lock(admission_);
  if (job->brief().state() == v1::Job::FAILED) require_room();
  job->retry();
  scheduler_.review(job);
  return job->record();
}

void JobTable::erase(const std::string& id) {
  const Entry job = find(id);
  const std::lock_guard admission(admission_);
  job->erase();
  std::erase_if(by_request_id_, [&](const auto& entry) { return entry.second == job; });
  const std::lock_guard lock(mutex_);
  in_order_.erase(job->sequence);
  jobs_.erase(id);
}

void JobTable::save_sanctions() {
  const std::lock_guard lock(sanctions_mutex_);
  Sanctions now = context_.dispatcher.sanctions();
  if (now == saved_sanctions_) return;
  write_parts(folder_.path() / kSanctionsFile, parts_of(now));
  saved_sanctions_ = std::move(now);
}

JobTable::Entry JobTable::find(const std::string& id) const {
  const std::lock_guard lock(mutex_);
  const auto found = jobs_.find(id);
  if (found == jobs_.end()) throw NotFound("there is no job " + excerpt(id));
  return found->second;
}

std::vector<JobTable::Entry> JobTable::all(uint64_t first, size_t most) const {
  const std::lock_guard lock(mutex_);
  std::vector<Entry> list;
  for (auto next = in_order_.lower_bound(first); next != in_order_.end() && list.size() < most;
       ++next)
    list.push_back(next->second);
  return list;
}

uint64_t JobTable::next_sequence() const {
  const std::lock_guard lock(mutex_);
  return next_sequence_;
}

JobTable::Entry JobTable::add(v1::Job record) {
  const std::string id = record.id(), request_id = record.request_id();
  const std::lock_guard lock(mutex_);
  auto job = std::make_shared<JobEntry>(std::move(record), folder_.file_of(id), next_sequence_++);
  if (!request_id.empty()) by_request_id_[request_id] = job;
  return jobs_[id] = in_order_[job->sequence] = job;
}

void JobTable::require_room() const {
  const uint64_t unfinished =
      std::ranges::count_if(all(), [](const Entry& job) { return !job->done(); });
  if (unfinished >= context_.options.max_jobs) {
    throw LimitReached("the coordinator has its limit of " +
                       std::to_string(context_.options.max_jobs) +
                       " unfinished jobs (--max-jobs); wait for one, or cancel one");
  }
}

}  // namespace cmcrt
