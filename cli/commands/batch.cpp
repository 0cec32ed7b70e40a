// cmcrt batch on the threads of this process.
//
// Which root j comes out depends only on the plan and the field. So rows whose own plans are equal
// can run as one job with that plan, and each still gets the curve that it would get alone.
#include "cli/requests/batch.h"
#include "cli/local_run.h"

#include <map>

#include "cli/commands/commands.h"
#include "cli/commands/curve.h"
#include "cli/options/service_options.h"
#include "cli/output/log.h"
#include "cli/service/run.h"
#include "common/error.h"
#include "coordinator/search/search.h"

namespace cmcrt {
namespace {

constexpr size_t kLookAhead = 1024;             // Rows.
constexpr uint64_t kMostSharedBytes = 1 << 28;  // Of CRT sums.

bool can_share(const Query& query) { return !query.search && !query.supersingular; }

class SharingRunner {
 public:
  SharingRunner(const Arguments& arguments, const std::stop_token& stop)
      : machine_(read_machine(arguments)), display_(arguments.has("--quiet")), stop_(stop) {}

  CurveReport run(std::span<const Query> queries) {
    const Query& query = queries.front();
    std::optional<Schedule> schedule;
    if (!done_.contains(&query) && can_share(query)) {
      schedule = make_schedule(query.request, stop_);
      run_together(queries.first(std::min(queries.size(), kLookAhead)), *schedule);
    }
    if (const auto found = done_.extract(&query)) {
      CurveReport report{{}, found.mapped().summary};
      for (const Curve& curve : found.mapped().curves) {
        report.curves.push_back(finish_curve(curve, query.request.D,
                                             report.summary.plan.class_number, query.style, stop_));
      }
      return report;
    }
    const Query whole = resolve(query, stop_);
    Job job = local_job(whole.request,
                        schedule ? *std::move(schedule) : make_schedule(whole.request, stop_));
    run_in_view(job, machine_, display_, {}, stop_);
    return {finish_curves(whole, job.state(), stop_),
            summarize(whole.request, job.state().schedule)};
  }

 private:
  struct Share {
    PlanSummary summary;
    std::vector<Curve> curves{};
  };

  [[nodiscard]] std::optional<Schedule> schedule_if_alike(const Query& query,
                                                          const Plan& plan) const {
    if (query.request.D != plan.D || !can_share(query) || done_.contains(&query))
      return std::nullopt;
    try {
      Schedule schedule = make_schedule(query.request, stop_);
      if (schedule.plan == plan) return schedule;
    } catch (const InputError&) {
      // It is reported in its own turn.
    }
    return std::nullopt;
  }

  void run_together(std::span<const Query> queries, const Schedule& schedule) {
    const Request& first = queries.front().request;
    std::map<const Query*, Share> shares;
    Request joint = first;
    size_t looks = 0;
    for (const Query& query : queries.subspan(1)) {
      if (query.request.D == first.D && ++looks == kMostFields) break;
      const std::optional<Schedule> own = schedule_if_alike(query, schedule.plan);
      if (!own) continue;
      Request wider = joint;
      for (const FieldRequest& field : query.request.fields()) wider.more.push_back(field);
      const size_t bits = bit_length(wider.modulus());
      if (wider.more.size() >= kMostFields || bits > kMaxFieldBits ||
          schedule.plan.residue_count(Stage::kOrbitRows) * bits / 8 > kMostSharedBytes)
        break;
      joint = std::move(wider);
      shares.emplace(&query, Share{summarize(query.request, *own)});
    }
    if (shares.empty()) return;
    shares.emplace(&queries.front(), Share{summarize(first, schedule)});
    log_note(std::to_string(shares.size()) +
             " rows share the enumeration for D = " + std::to_string(first.D));
    Job job(joint, with_more_fields(first, joint, schedule, stop_));
    run_in_view(job, machine_, display_, {}, stop_);
    const JobState& state = job.state();
    if (state.schedule.plan.tower != schedule.plan.tower) return;  // One field needed another plan.
    size_t next = 0;
    for (auto& [query, share] : shares) {  // In the order of the rows.
      for (const size_t end = next + 1 + query->request.more.size(); next < end; ++next) {
        share.curves.push_back(next == 0 ? state.curve.value() : state.more_curves[next - 1]);
      }
    }
    done_.merge(shares);
  }

  Machine machine_;
  ProgressDisplay display_;
  const std::stop_token& stop_;
  std::map<const Query*, Share> done_;
};

void run_batch_command(const Arguments& arguments, const std::stop_token& stop) {
  if (runs_elsewhere(arguments)) return run_service_command("batch", arguments, stop);
  SharingRunner runner(arguments, stop);
  run_batch(
      arguments, [&](std::span<const Query> queries) { return runner.run(queries); }, stop);
}

}  // namespace

Command batch_command() {
  return {.name = "batch",
          .summary =
              "Build the curves of a CSV or JSON Lines file; the options are defaults for its rows",
          .examples = {"requests.csv --format json", "requests.jsonl -a -3 --format pem"},
          .options = Options{{"FILE", "FILE", "The requests, or - for standard input", true}} +
                     request_options() + machine_options() + format_options(kLastCurveFormat) +
                     state_options() + client_options(),
          .run = run_batch_command};
}

}  // namespace cmcrt
