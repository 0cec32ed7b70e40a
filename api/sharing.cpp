// Lets requests of one D share an enumeration.
//
// Which root j comes out depends only on the choice and the field. So requests whose own choices
// are equal can run as one job with one plan, and each still gets the curve that it would get
// alone.
#include <algorithm>
#include <map>

#include "api/local_run.h"

namespace cmcrt {
namespace {

constexpr size_t kLookAhead = 1024;             // Requests.
constexpr uint64_t kMostSharedBytes = 1 << 28;  // Of CRT sums.

/// What decides the root, of a plan for a given D; and whether it serves fields that are not prime.
auto choice_in(const Plan& plan) {
  return std::tuple(plan.invariant, plan.digits, plan.tower, plan.split == 0);
}

class SharingRunner {
 public:
  explicit SharingRunner(const RunOptions& options) : host_(options) {}

  Outcome operator()(std::span<const Request> requests) {
    const Request& request = requests.front();
    try {
      if (!done_.contains(&request)) share(requests.first(std::min(requests.size(), kLookAhead)));
    } catch (const InputError&) {
      // Alone it may fit in memory, and otherwise it is refused below.
    }
    auto found = done_.extract(&request);
    if (!found) return run_locally(request, host_.options);
    return finish_curves(request, found.mapped().curves, found.mapped().summary,
                         host_.options.stop);
  }

 private:
  struct RowResult {
    PlanSummary summary;
    std::vector<Curve> curves{};
  };

  /// The later requests for curves with the D of the first.
  [[nodiscard]] std::vector<const Request*> companions(std::span<const Request> requests) const {
    std::vector<const Request*> found;
    const auto* const first = std::get_if<CurveRequest>(&requests.front());
    for (const Request& request : requests.subspan(1)) {
      const auto* const other = std::get_if<CurveRequest>(&request);
      if (first == nullptr || first->style.root != Root::kPlanned ||
          found.size() + 1 == kMostFields)
        break;
      if (other != nullptr && other->D == first->D && other->style.root == Root::kPlanned &&
          !done_.contains(&request))
        found.push_back(&request);
    }
    return found;
  }

  std::optional<PlanSummary> summary_if_alike(const Problem& problem, const Plan& plan) {
    try {
      const Schedule own = host_.plan(problem);
      if (choice_in(own.plan) == choice_in(plan)) return summarize(problem, own);
    } catch (const InputError&) {
      // It is reported in its own turn.
    }
    return std::nullopt;
  }

  void share(std::span<const Request> requests) {
    const std::vector<const Request*> others = companions(requests);
    if (others.empty()) return;
    const Problem first = problem_of(requests.front());
    const Schedule schedule = host_.plan(first);
    std::map<const Request*, RowResult> results{{&requests.front(), {summarize(first, schedule)}}};
    Problem joint = first;
    for (const Request* const request : others) {
      const Problem own = problem_of(*request);
      const std::optional<PlanSummary> summary = summary_if_alike(own, schedule.plan);
      if (!summary) continue;
      Problem wider = joint;
      wider.fields.insert(wider.fields.end(), own.fields.begin(), own.fields.end());
      const size_t bits = bit_length(wider.crt_modulus());
      if (wider.fields.size() > kMostFields || bits > kMaxFieldBits ||
          schedule.plan.residue_count(Stage::kOrbitPolynomial) * bits / 8 > kMostSharedBytes)
        break;
      joint = std::move(wider);
      results.emplace(request, RowResult{*summary});
    }
    if (results.size() == 1) return;

    Schedule widened = with_more_fields(first, joint, schedule, host_.options);
    host_.admit(joint, widened);
    tell(host_.options.on_note,
         std::to_string(results.size()) +
             " rows share the enumeration for D = " + std::to_string(first.D));
    Job job(joint, std::move(widened));
    run_algorithm_2(job, host_);
    // A job that is planned again takes the choice of all its fields together, or the flat one.
    if (choice_in(*job.plan()) != choice_in(schedule.plan)) return;
    auto next = job.state().curves.begin();
    for (auto& [request, result] : results) {  // In the order of the requests.
      const auto end = next + std::ssize(fields_of(*request));
      result.curves.assign(std::exchange(next, end), end);
    }
    done_.merge(results);
  }

  LocalHost host_;
  std::map<const Request*, RowResult> done_;
};

}  // namespace

Runner local_runner(const RunOptions& options) { return SharingRunner(options); }

}  // namespace cmcrt
