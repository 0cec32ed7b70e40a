#include "api/compare_backends.h"

#include <chrono>
#include <limits>

#include "api/check_request.h"
#include "api/local_run.h"

namespace cmcrt {
namespace {

/// The first turn also fills the caches that all back ends use.
constexpr int kTurns = 3;

struct TimedAnswer {
  double seconds;
  std::vector<Integer> answer;
};

TimedAnswer run_timed(const Request& request, const RunOptions& options) {
  const auto began = std::chrono::steady_clock::now();
  const Outcome outcome = run_locally(request, options);
  TimedAnswer timed{std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count(),
                    {}};
  if (const auto* const search = std::get_if<SearchReport>(&outcome)) {
    for (const SearchRow& row : search->rows) timed.answer.push_back(row.trace);
    return timed;
  }
  const auto& report = std::get<CurveReport>(outcome);
  timed.answer = {report.curves.front().j};
  if (style_of(request)->root == Root::kLeast)
    timed.seconds = report.timings.value().seconds[Phase::kRoots];
  return timed;
}

}  // namespace

std::vector<BackendTimes> compare_backends(const std::stop_token& stop) {
  const std::array<Request, kTimedTasks.size()> requests{
      check_request(RequestKind::kCurve, {{"D", "-1175123707"}, {"bits", "160"}, {"effort", "0"}}),
      check_request(RequestKind::kCurve, {{"D", "-7857907"}, {"q", "2^255-19"}, {"root", "least"}}),
      check_request(RequestKind::kSearch, {{"q", "2^255-19"}, {"max_D", "10^6"}})};
  std::vector<BackendTimes> all;
  for (const Backend backend : available_backends())
    all.emplace_back(BackendTimes{backend, {}})
        .seconds.fill(std::numeric_limits<double>::infinity());
  for (size_t task = 0; task < requests.size(); ++task) {
    std::optional<std::vector<Integer>> first;
    for (int turn = 0; turn < kTurns; ++turn) {
      for (BackendTimes& own : all) {
        const auto [seconds, answer] = run_timed(requests[task], {1, own.backend, stop});
        own.seconds[task] = std::min(own.seconds[task], seconds);
        if (!first) first = answer;
        if (answer == *first) continue;
        throw std::runtime_error("the back ends " + to_string(all.front().backend) + " and " +
                                 to_string(own.backend) + " disagree on the " + kTimedTasks[task]);
      }
    }
  }
  return all;
}

}  // namespace cmcrt
