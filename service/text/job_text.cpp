#include "service/text/job_text.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <vector>

#include "api/formats/units.h"
#include "api/pace.h"
#include "service/store/job_spec.h"

namespace cmcrt {

std::string kind_text(const v1::Job& job) {
  const v1::JobSpec& spec = job.spec();
  if (spec.has_polynomial()) return spec.polynomial().decompose() ? "decompose" : "classpoly";
  return spec.has_search() ? "search" : spec.has_class_group() ? "classgroup" : "curve";
}

std::string discriminant_text(const v1::Job& job) {
  const v1::JobSpec& spec = latest_spec(job);
  const std::string D = spec.curve().discriminant() + spec.polynomial().discriminant() +
                        spec.class_group().discriminant();
  return D.empty() ? "?" : D;
}

std::string progress_text(const v1::Job& job) {
  const v1::Progress& progress = job.progress();
  if (job.state() == v1::Job::SEARCHING && progress.range_size() > 0) {
    return fmt::format("{:.1f}% of the range", 100 * static_cast<double>(progress.range_done()) /
                                                   static_cast<double>(progress.range_size()));
  }
  if (job.done() || progress.stages() == 0) return "-";
  if (progress.probing()) return kSubfieldStage;
  return fmt::format("{}, {}/{} primes", stage_name(progress.stage(), progress.stages()),
                     progress.primes_done(), progress.primes_total());
}

std::string state_text(const v1::Worker& worker) {
  constexpr std::array kNames{"unknown", "idle", "working", "draining", "faulty", "banned", "gone"};
  const auto state = static_cast<size_t>(worker.state());
  return kNames[state < kNames.size() ? state : 0];
}

std::string memory_text(const v1::Worker& worker) {
  return worker.memory_bytes() == 0 ? "?" : format_bytes(worker.memory_bytes());
}

std::string faults_text(const v1::Worker& worker) {
  std::vector<std::string> parts;
  if (worker.failed_batches() > 0)
    parts.push_back(fmt::format("{} failed", worker.failed_batches()));
  if (worker.lost_batches() > 0) parts.push_back(fmt::format("{} lost", worker.lost_batches()));
  if (!worker.fault().empty()) parts.push_back(worker.fault());
  return parts.empty() ? "-" : fmt::format("{}", fmt::join(parts, "; "));
}

std::string rate_text(double rate) {
  return fmt::format("{:.{}f}", rate, rate == 0 || rate >= 100 ? 0 : rate >= 1 ? 1 : 3);
}

}  // namespace cmcrt
