#include "cli/service/job_output.h"

#include <fmt/core.h>
#include <google/protobuf/util/json_util.h>
#include <grpc/status.h>

#include <algorithm>
#include <cctype>
#include <ctime>

#include "cli/options/shared_options.h"
#include "cli/output/curve_formats.h"
#include "cli/output/log.h"
#include "cli/output/polynomial_output.h"
#include "cli/output/report.h"
#include "cli/output/standard_output.h"
#include "cli/output/units.h"
#include "common/error.h"
#include "common/input/message_text.h"
#include "common/rpc/convert.h"
#include "coordinator/store/job_record.h"
#include "coordinator/store/job_result.h"

namespace cmcrt {
namespace {

std::string inert(const std::string& text) { return printable(text, 2'000); }

std::string state_name(const v1::Job& job) {
  std::string name = v1::Job::State_Name(job.state());
  std::ranges::transform(name, name.begin(), [](unsigned char c) { return std::tolower(c); });
  return name.empty() ? "unknown" : name;
}

std::string time_text(const google::protobuf::Timestamp& stamp) {
  const std::time_t time = stamp.seconds();
  std::tm fields{};
  std::string text(64, '\0');
  if (localtime_r(&time, &fields) == nullptr) return "?";
  text.resize(std::strftime(text.data(), text.size(), "%F %T", &fields));
  return text;
}

std::string stage_text(const v1::Progress& progress) {
  return fmt::format("stage {} of {}", progress.stage(), progress.stages());
}

std::string shares_text(const v1::Job& job) {
  std::vector<v1::WorkerShare> shares(job.workers().begin(), job.workers().end());
  std::ranges::stable_sort(shares, std::greater<>(), &v1::WorkerShare::primes);
  double total = 0;
  for (const v1::WorkerShare& share : shares) total += static_cast<double>(share.primes());
  std::string text = fmt::format("\n{:>10}  {:>6}  worker\n", "primes", "share");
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

/// Throws the cause unless the job has succeeded. What `read` refuses is not the user's fault.
template <class Read>
auto read_result(const v1::Job& job, const Read& read) {
  const std::string subject = "job " + inert(job.id());
  if (job.state() == v1::Job::CANCELLED) throw std::runtime_error(subject + " was cancelled");
  if (job.has_failure()) {
    const std::string cause = inert(job.failure().message());
    const int code = job.failure().code();
    if (code == GRPC_STATUS_INVALID_ARGUMENT || code == GRPC_STATUS_RESOURCE_EXHAUSTED) {
      throw InputError(cause);
    }
    throw std::runtime_error(subject + " failed: " + cause);
  }
  if (job.result_case() == v1::Job::RESULT_NOT_SET)
    throw std::runtime_error(subject + " needs a newer cmcrt to be shown");
  try {
    return read();
  } catch (const InputError& error) {
    throw std::runtime_error("the result of " + subject + " is malformed: " + error.what());
  }
}

const v1::JobSpec& latest_spec(const v1::Job& job) {
  return job.has_resolved_spec() ? job.resolved_spec() : job.spec();
}

std::string discriminant_text(const v1::Job& job) {
  const v1::JobSpec& spec = latest_spec(job);
  const std::string D = spec.curve().discriminant() + spec.polynomial().discriminant() +
                        spec.class_group().discriminant();
  return D.empty() ? "?" : inert(D);
}

}  // namespace

std::string message_json(const google::protobuf::Message& message) {
  google::protobuf::util::JsonPrintOptions options;
  options.add_whitespace = true;
  options.always_print_primitive_fields = true;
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
  if (spec.has_class_group()) line("kind", "classgroup");
  if (spec.has_polynomial())
    line("kind", spec.polynomial().decompose() ? "decompose" : "classpoly");
  line("submitted", time_text(job.create_time()));
  if (job.done()) line("ended", time_text(job.end_time()));
  const v1::Progress& progress = job.progress();
  if (progress.stages() > 0) {
    line("stage", fmt::format("{} of {}", progress.stage(), progress.stages()));
    line("primes", fmt::format("{} of {} done, {} saved", progress.primes_done(),
                               progress.primes_total(), progress.primes_saved()));
  }
  if (job.state() == v1::Job::COMPUTING) {
    line("rate", fmt::format("{:.1f} primes/s", progress.primes_per_second()));
    line("time left", progress.seconds_left() > 0 ? format_duration(progress.seconds_left())
                                                  : "unknown until a worker delivers");
  }
  if (progress.failed_rounds() > 0) {
    line("retries", fmt::format("{} after a failed check", progress.failed_rounds()));
  }
  if (!job.storage_problem().empty()) line("unsaved", job.storage_problem());
  if (job.has_failure()) line("cause", job.failure().message());
  return job.workers().empty() ? text : text + shares_text(job);
}

std::string jobs_text(const v1::ListJobsResponse& list) {
  constexpr std::string_view kRow = "{:<10}  {:<19}  {:>19}  {:<9}  {}\n";
  std::string text = fmt::format(kRow, "job", "submitted", "D", "state", "progress");
  for (const v1::Job& job : list.jobs()) {
    const v1::Progress& progress = job.progress();
    text += fmt::format(kRow, inert(job.id()), time_text(job.create_time()), discriminant_text(job),
                        state_name(job),
                        job.done() || progress.stages() == 0
                            ? "-"
                            : fmt::format("{}, {}/{} primes", stage_text(progress),
                                          progress.primes_done(), progress.primes_total()));
  }
  return text;
}

Progress progress_of(const v1::Job& job) {
  if (job.state() != v1::Job::COMPUTING) {
    return {.stage = job.state() == v1::Job::SOLVING && job.spec().has_curve() ? "roots mod q"
                                                                               : state_name(job)};
  }
  const v1::Progress& progress = job.progress();
  Progress shown{stage_text(progress), progress.primes_done(), progress.primes_total()};
  if (progress.seconds_left() > 0) shown.seconds_left = progress.seconds_left();
  return shown;
}

CurveReport curve_report(const v1::Job& job) {
  return read_result(job, [&] { return CurveReport{curves_of(job), summary_of(job)}; });
}

void print_outcome(const v1::Job& job, const Arguments& arguments,
                   const std::function<std::vector<Integer>()>& coefficients,
                   const std::stop_token& stop) {
  const Query query = read_result(job, [&] { return query_of(job); });
  const Format format = read_format(arguments, last_format(query));
  if (query.wants_curves()) {
    CurveReport report = curve_report(job);
    if (arguments.has("--timings")) report.timings = {from_proto(job.times()), job.crt_bytes()};
    write_output(format_curves(report, format));
    return log_remarks(report, format);
  }
  if (query.class_group) {
    const ClassGroupStructure structure = class_group_of(job);
    return write_output(format == Format::kJson ? as_json(structure) : as_text(structure));
  }
  const Plan plan = read_result(job, [&] { return summary_of(job).plan; });
  const std::vector<Integer> values = coefficients();
  const uint64_t m = plan.tower.front();
  if (m == 0 || values.size() !=
                    (query.request.goal == Goal::kDecomposition ? row_length(plan.tower) : m + 1)) {
    throw std::runtime_error("job " + inert(job.id()) + " has the wrong number of coefficients");
  }
  if (!query.request.invariant) log_note("the invariant is " + to_string(plan.invariant));
  print_polynomials({query.request, plan.invariant, plan.class_number, values, m}, format, stop);
}

}  // namespace cmcrt
