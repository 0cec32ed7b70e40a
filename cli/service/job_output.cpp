#include "cli/service/job_output.h"

#include <fmt/format.h>
#include <google/protobuf/stubs/common.h>
#include <google/protobuf/util/json_util.h>

#include <algorithm>
#include <ctime>

#include "api/formats/units.h"
#include "api/pace.h"
#include "common/text/message_text.h"
#include "service/store/job_record.h"
#include "service/text/job_text.h"

namespace cmcrt {
namespace {

std::string inert(const std::string& text) { return printable(text, 2'000); }

std::string time_text(const google::protobuf::Timestamp& stamp) {
  const std::time_t time = stamp.seconds();
  std::tm fields{};
  std::string text(64, '\0');
  if (localtime_r(&time, &fields) == nullptr) return "?";
  text.resize(std::strftime(text.data(), text.size(), "%F %T", &fields));
  return text;
}

std::string shares_text(const v1::Job& job) {
  std::vector<v1::WorkerShare> shares(job.workers().begin(), job.workers().end());
  std::ranges::stable_sort(shares, std::greater<>(), &v1::WorkerShare::primes);
  double total = 0;
  for (const v1::WorkerShare& share : shares) total += static_cast<double>(share.primes());
  std::string text = fmt::format("\n{:>10}  {:>6}  worker\n",
                                 job.spec().has_search() ? "shards" : "primes", "share");
  for (const v1::WorkerShare& share : shares) {
    const double percent = total > 0 ? 100 * static_cast<double>(share.primes()) / total : 0;
    text += fmt::format("{:>10}  {:>5.1f}%  {}", share.primes(), percent, inert(share.name()));
    if (!share.fault().empty()) {
      text += fmt::format(" ({}{})", share.excluded() ? "excluded: " : "", inert(share.fault()));
    }
    text += "\n";
  }
  return text;
}

}  // namespace

std::string message_json(const google::protobuf::Message& message) {
  google::protobuf::util::JsonPrintOptions options;
  options.add_whitespace = true;
#if GOOGLE_PROTOBUF_VERSION >= 5026000  // Protobuf 26.
  options.always_print_fields_with_no_presence = true;
#else
  options.always_print_primitive_fields = true;
#endif
  options.preserve_proto_field_names = true;
  std::string json;
  if (!google::protobuf::util::MessageToJsonString(message, &json, options).ok()) {
    throw std::runtime_error("the coordinator's answer is malformed");
  }
  return json;
}

std::string status_text(const v1::Job& job) {
  std::string text;
  const auto line = [&](const char* label, const std::string& value) {
    text += fmt::format("{:<11}{}\n", label, inert(value));
  };
  line("job", job.id());
  line("state", state_name(job));
  line("D", discriminant_text(job));
  const v1::JobSpec& spec = latest_spec(job);
  if (!spec.curve().q().empty()) line("q", printable(spec.curve().q(), 100));
  if (!spec.has_curve()) line("kind", kind_text(job));
  if (job.priority() != 0) line("priority", std::to_string(job.priority()));
  if (!job.waiting_for().empty()) line("waits for", job.waiting_for());
  line("submitted", time_text(job.create_time()));
  if (job.done()) line("ended", time_text(job.end_time()));
  const v1::Progress& progress = job.progress();
  if (progress.probing()) {
    line("stage", kSubfieldStage);
  } else if (progress.stages() > 0) {
    line("stage", fmt::format("{} of {}", progress.stage(), progress.stages()));
    line("primes", fmt::format("{} of {} done, {} saved", progress.primes_done(),
                               progress.primes_total(), progress.primes_saved()));
  }
  if (progress.range_size() > 0) {
    line("scanned", fmt::format("{} of {} values of |D|, and all up to {}", progress.range_done(),
                                progress.range_size(), progress.complete_to()));
    if (progress.seconds_left() > 0 && job.state() == v1::Job::SEARCHING)
      line("time left", format_duration(progress.seconds_left()));
  }
  if (spec.has_search()) line("rows", std::to_string(progress.rows()));
  if (job.state() == v1::Job::COMPUTING && !job.paused() && !job.queued()) {
    line("rate", fmt::format("{:.1f} primes/s", progress.primes_per_second()));
    line("time left", progress.seconds_left() > 0 ? format_duration(progress.seconds_left())
                                                  : "unknown until a worker delivers");
  }
  if (progress.repeated() + progress.withdrawn() > 0) {
    line("checks",
         fmt::format("{} repeated, {} withdrawn", progress.repeated(), progress.withdrawn()));
  }
  if (progress.failed_rounds() > 0) {
    line("retries", fmt::format("{} after a failed check", progress.failed_rounds()));
  }
  if (!job.storage_problem().empty()) line("unsaved", job.storage_problem());
  for (const std::string& warning : job.warnings()) line("warning", warning);
  if (job.has_failure()) line("cause", job.failure().message());
  return job.workers().empty() ? text : text + shares_text(job);
}

std::string jobs_text(const v1::ListJobsResponse& list) {
  constexpr std::string_view kRow = "{:<10}  {:<19}  {:>19}  {:<9}  {}\n";
  std::string text = fmt::format(kRow, "job", "submitted", "D", "state", "progress");
  for (const v1::Job& job : list.jobs()) {
    text += fmt::format(kRow, inert(job.id()), time_text(job.create_time()),
                        inert(discriminant_text(job)), state_name(job), progress_text(job));
  }
  return text;
}

std::string workers_text(const v1::Workers& all) {
  constexpr std::string_view kRow =
      "{:<{}}  {:<{}}  {:<8}  {:>7}  {:>8}  {:<8}  {:>8}  {:>10}  {}\n";
  size_t name = 6, host = 4;
  for (const v1::Worker& worker : all.workers()) {
    name = std::max(name, std::min<size_t>(40, worker.name().size()));
    host = std::max(host, std::min<size_t>(40, worker.host().size()));
  }
  std::string text = fmt::format(kRow, "worker", name, "host", host, "back end", "threads",
                                 "memory", "state", "rate, /s", "done", "faults");
  for (const v1::Worker& worker : all.workers()) {
    text += fmt::format(kRow, inert(worker.name()), name, inert(worker.host()), host,
                        inert(worker.backend()), worker.threads(), memory_text(worker),
                        state_text(worker), rate_text(worker.primes_per_second()), worker.primes(),
                        inert(faults_text(worker)));
  }
  for (const std::string& banned : all.banned()) text += "banned: " + inert(banned) + "\n";
  return text;
}

}  // namespace cmcrt
