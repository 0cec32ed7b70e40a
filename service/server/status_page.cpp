#include "service/server/status_page.h"

#include <fmt/format.h>

#include <algorithm>

#include "api/formats/units.h"
#include "common/error.h"
#include "common/text/message_text.h"
#include "service/server/sources.h"
#include "service/store/job_record.h"
#include "service/text/job_text.h"

namespace cmcrt {
namespace {

constexpr size_t kMostPageRows = 200, kMostEndedRows = 20;

constexpr std::string_view kHead = R"(<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta http-equiv="refresh" content="10">
<meta name="viewport" content="width=device-width"><title>cmcrt</title><style>
:root { color-scheme: light dark; font: 14px/1.4 system-ui, sans-serif; accent-color: #2a78c2 }
body { max-width: 88em; margin: 1.5em auto; padding: 0 1em }
h1 { font-size: 1.5em; margin: 0 } h2 { font-size: 1.1em; margin: 1.4em 0 .4em }
table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums }
th, td { text-align: left; vertical-align: top; padding: .25em .9em .25em 0; white-space: nowrap }
td { border-top: 1px solid #8884 } .number { text-align: right }
.text { white-space: normal; overflow-wrap: anywhere; min-width: 10em }
.trouble { color: #d03b2f } progress { width: 6em; margin-right: .5em }
svg { width: 100%; font-size: 12px } rect { fill: #2a78c2 } text { fill: currentColor }
line { stroke: #8886 }
</style></head><body><h1>cmcrt</h1>
)";

std::string escaped(std::string_view text) {
  std::string html;
  for (const char c : printable(text, 300)) {
    if (std::string_view("&<>\"'").find(c) == std::string_view::npos) {
      html += c;
    } else {
      html += fmt::format("&#{};", static_cast<int>(c));
    }
  }
  return html;
}

/// All text reaches the page through this.
std::string cell(std::string_view text, std::string_view style = "", std::string_view tag = "td") {
  return fmt::format(R"(<{0} class="{1}">{2}</{0}>)", tag, style, escaped(text));
}

/// A heading that ends in # is of numbers.
std::string table(std::string_view id, std::initializer_list<std::string_view> headings,
                  const std::string& rows, size_t left_out) {
  if (rows.empty()) return "<p>None.</p>\n";
  std::string html = fmt::format(R"(<table id="{}"><tr>)", id);
  for (const std::string_view heading : headings)
    html +=
        cell(heading.substr(0, heading.find('#')), heading.ends_with('#') ? "number" : "", "th");
  html += "</tr>\n" + rows + "</table>\n";
  if (left_out > 0)
    html += fmt::format("<p>And {} more; <code>cmcrt {}</code> lists all.</p>\n", left_out, id);
  return html;
}

/// Not the random request id that a client makes up when it is given none.
std::string name_given(const v1::Job& job) {
  const std::string& id = job.request_id();
  return id.size() == 32 && id.find_first_not_of("0123456789abcdef") == std::string::npos ? "" : id;
}

std::string job_row(const v1::Job& job) {
  const v1::Progress& progress = job.progress();
  const bool scans = job.state() == v1::Job::SEARCHING;
  const uint64_t total = scans ? progress.range_size() : progress.primes_total();
  const std::string bar =
      job.done() || total == 0
          ? ""
          : fmt::format(R"(<progress value="{}" max="{}"></progress>)",
                        scans ? progress.range_done() : progress.primes_done(), total);
  const bool is_unsaved = !job.storage_problem().empty();
  const std::string note = is_unsaved                  ? "unsaved: " + job.storage_problem()
                           : job.waiting_for().empty() ? ""
                                                       : "waits for " + job.waiting_for();
  return "<tr>" + cell(job.id()) + cell(name_given(job), "text") + cell(kind_text(job)) +
         cell(job.spec().has_search() ? "-" : discriminant_text(job), "number") +
         cell(std::to_string(job.priority()), "number") +
         cell(state_name(job), job.state() == v1::Job::FAILED ? "trouble" : "") + "<td>" + bar +
         escaped(progress_text(job)) + "</td>" +
         cell(progress.seconds_left() > 0 ? format_duration(progress.seconds_left()) : "-") +
         cell(note, is_unsaved ? "text trouble" : "text") + "</tr>\n";
}

std::string jobs_section(const JobTable& jobs) {
  std::vector<v1::Job> open, ended;
  std::vector<JobTable::Entry> all = jobs.all();
  std::ranges::reverse(all);
  for (const JobTable::Entry& entry : all) {
    v1::Job job = entry->brief();
    if (!job.done() || !job.storage_problem().empty()) {
      open.push_back(std::move(job));
    } else if (ended.size() < kMostEndedRows) {
      ended.push_back(std::move(job));
    }
  }
  std::ranges::reverse(open);
  std::ranges::stable_sort(open, {}, [](const v1::Job& job) {
    return std::tuple(job.paused(), job.queued(), -job.priority());
  });
  open.resize(std::min(open.size(), kMostPageRows));
  std::string rows;
  for (const auto* list : {&open, &ended}) {
    for (const v1::Job& job : *list) rows += job_row(job);
  }
  return "<h2>Jobs</h2>\n" + table("jobs",
                                   {"Job", "Request id", "Kind", "D#", "Priority#", "State",
                                    "Progress", "Time left", "Note"},
                                   rows, all.size() - open.size() - ended.size());
}

std::string throughput_section(const std::vector<Throughput::Span>& spans) {
  constexpr double kWidth = 1100, kTop = 20, kBase = 130;
  const auto rate = [](const Throughput::Span& span) {
    return static_cast<double>(span.results) / span.seconds;
  };
  double most = 0, seconds = 0;
  for (const Throughput::Span& span : spans) {
    most = std::max(most, rate(span));
    seconds += span.seconds;
  }
  std::string html = "<h2>Throughput</h2>\n";
  if (most == 0) return html + "<p>No results have come yet.</p>\n";
  html += fmt::format(
      R"(<svg id="throughput" role="img" aria-label="Results a second" viewBox="0 0 {0} 150">)"
      R"(<line x2="{0}" y1="{1}" y2="{1}"/><line x2="{0}" y1="{2}" y2="{2}"/>)"
      R"(<text y="13">{3} primes or shards a second</text><text y="146">{4} ago</text>)"
      R"(<text x="{0}" y="146" text-anchor="end">now</text>)",
      kWidth, kTop, kBase, rate_text(most), format_duration(seconds));
  double x = 0;
  for (const Throughput::Span& span : spans) {
    const double width = kWidth * span.seconds / seconds,
                 height = (kBase - kTop) * rate(span) / most;
    html += fmt::format(
        R"(<rect x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}"><title>{} a second</title></rect>)",
        x, kBase - height, 0.9 * width, height, rate_text(rate(span)));
    x += width;
  }
  return html + "</svg>\n";
}

std::string workers_section(std::vector<WorkerView> views) {
  std::ranges::stable_sort(views, {}, [](const WorkerView& view) {
    return std::tuple(!view.faulty, !view.connected, view.fault.empty());
  });
  const size_t shown = std::min(views.size(), kMostPageRows);
  std::string rows;
  for (const WorkerView& view : std::span(views).first(shown)) {
    const v1::Worker worker = to_message(view);
    rows += "<tr>" + cell(worker.name(), "text") + cell(worker.host(), "text") +
            cell(worker.backend()) + cell(std::to_string(worker.threads()), "number") +
            cell(memory_text(worker), "number") +
            cell(state_text(worker), view.faulty ? "trouble" : "") +
            cell(rate_text(worker.primes_per_second()), "number") +
            cell(std::to_string(worker.primes()), "number") + cell(faults_text(worker), "text") +
            "</tr>\n";
  }
  return "<h2>Workers</h2>\n" + table("workers",
                                      {"Worker", "Host", "Back end", "Threads#", "Memory#", "State",
                                       "Rate, /s#", "Done#", "Faults"},
                                      rows, views.size() - shown);
}

bool names_loopback(const std::string& host) {
  const size_t colon = host.rfind(':');
  const bool has_port = colon != std::string::npos && host.find(']', colon) == std::string::npos;
  return Address{has_port ? host.substr(0, colon) : host}.is_loopback();
}

}  // namespace

HttpAnswer StatusPage::operator()(const HttpRequest& request) const {
  // Or any site could read the page through a browser here, by pointing its own name at loopback.
  if (is_on_loopback && gate.is_open() && !names_loopback(request.host))
    return {403, "without credentials, this page answers only to a loopback address\n"};
  if (const grpc::Status status = gate.admit(request.credential, Role::kUser); !status.ok()) {
    return {status.error_code() == grpc::UNAUTHENTICATED ? 401U : 403U,
            "this page needs a user's certificate, or a user's token as the password\n"};
  }
  if (request.path != "/") return {404, "the page is at /\n"};
  const DispatchFigures now = dispatcher.figures();
  return {200,
          fmt::format("{}<p>Workers: {}. Threads: {}. Memory set aside for jobs: "
                      "{}.</p>\n{}{}{}</body></html>\n",
                      kHead, now.workers, now.threads, format_bytes(jobs.reserved_bytes()),
                      jobs_section(jobs), throughput_section(throughput.spans()),
                      workers_section(dispatcher.workers())),
          "text/html; charset=utf-8"};
}

}  // namespace cmcrt
