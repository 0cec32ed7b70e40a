#include "service/store/job_file.h"

#include <algorithm>
#include <cstring>
#include <map>
#include <tuple>

#include "cmcrt/store/v1/state.pb.h"
#include "common/error.h"
#include "common/rpc/convert.h"
#include "common/rpc/text.h"
#include "service/store/job_record.h"
#include "service/store/job_result.h"
#include "service/store/part_file.h"

namespace cmcrt {
namespace {

using Parts = std::map<std::string, std::string>;

std::string take_part(Parts& parts, const std::string& name) {
  auto part = parts.extract(name);
  if (!part) throw InputError("the part '" + name + "' is missing");
  return std::move(part.mapped());
}

std::vector<uint64_t> take_words(Parts& parts, const std::string& name) {
  const std::string bytes = take_part(parts, name);
  if (bytes.size() % sizeof(uint64_t) != 0) throw InputError("the part '" + name + "' is cut");
  std::vector<uint64_t> words(bytes.size() / sizeof(uint64_t));
  if (!words.empty()) std::memcpy(words.data(), bytes.data(), bytes.size());
  return words;
}

template <typename Message>
Message take_message(Parts& parts, const std::string& name) {
  Message message;
  if (!message.ParseFromString(take_part(parts, name))) {
    throw InputError("the part '" + name + "' cannot be parsed");
  }
  return message;
}

JobState take_checkpoint(Parts& parts, const Problem& problem) {
  const auto progress = take_message<store::v1::Progress>(parts, "progress");
  const std::vector<uint64_t> primes = take_words(parts, "primes");
  const std::vector<uint64_t> starts = take_words(parts, "starts");
  const std::vector<uint64_t> counted = take_words(parts, "counted");
  if (primes.size() != 3 * starts.size() || progress.round_primes() > starts.size() ||
      counted.size() != (progress.round_primes() + 63) / 64) {
    throw InputError("its parts disagree on the number of primes");
  }
  JobState state;
  state.problem = problem;
  state.schedule.plan = from_proto(take_message<v1::Plan>(parts, "plan"));
  state.schedule.height_bits = {progress.first_stage_height_bits(),
                                progress.second_stage_height_bits()};
  for (size_t i = 0; i < starts.size(); ++i) {
    state.schedule.primes.push_back(
        {primes[3 * i], primes[3 * i + 1], static_cast<uint32_t>(primes[3 * i + 2]), starts[i]});
  }
  state.schedule.first_stage_primes = progress.first_stage_primes();
  state.round = progress.round();
  state.failures = progress.failures();
  for (size_t i = 0; i < progress.round_primes(); ++i) {
    state.counted.push_back((counted[i / 64] >> i % 64 & 1) != 0);
  }
  state.sums = take_words(parts, "sums");
  state.times = from_proto(progress.times());
  return state;
}

std::string scan_bytes(const ScanState& state) {
  store::v1::ScanState message;
  for (const Interval& done : state.done) *message.add_done() = to_proto(done);
  for (const SearchRow& row : state.rows) add_row(*message.mutable_rows(), row);
  return message.SerializeAsString();
}

ScanState take_scan(Parts& parts) {
  const auto message = take_message<store::v1::ScanState>(parts, "scan");
  ScanState state{{}, rows_of(message.rows())};
  for (const v1::Interval& done : message.done()) state.done.push_back(from_proto(done));
  return state;
}

}  // namespace

void save_job(const std::filesystem::path& file, v1::Job record, const JobState* state,
              const Outcome* outcome, const ScanState& scanned) {
  record.clear_storage_problem();
  v1::Progress& shown = *record.mutable_progress();
  shown.set_primes_saved(shown.primes_done());
  shown.clear_primes_per_second();
  shown.clear_seconds_left();
  const std::string job = record.SerializeAsString();
  if (const auto* const H = std::get_if<PolynomialReport>(outcome))
    return write_parts(file, {{"job", job}, {"coefficients", coefficient_lines(H->coefficients)}});
  if (const auto* const report = std::get_if<CurveReport>(outcome);
      report != nullptr && !report->roots.empty())
    return write_parts(file, {{"job", job}, {"coefficients", coefficient_lines(report->roots)}});
  if (const auto* const report = std::get_if<SearchReport>(outcome))
    return write_parts(file, {{"job", job}, {"scan", scan_bytes({{}, report->rows})}});
  if (!scanned.done.empty())
    return write_parts(file, {{"job", job}, {"scan", scan_bytes(scanned)}});
  if (state == nullptr) return write_parts(file, {{"job", job}});
  if (state->finished()) {
    // Until the record has its result, the last checkpoint is the way back to it.
    if (record.done()) write_parts(file, {{"job", job}});
    return;
  }

  const Schedule& schedule = state->schedule;
  store::v1::Progress progress;
  progress.set_round(state->round);
  progress.set_failures(state->failures);
  progress.set_first_stage_height_bits(schedule.height_bits[0]);
  progress.set_second_stage_height_bits(schedule.height_bits[1]);
  progress.set_first_stage_primes(schedule.first_stage_primes);
  progress.set_round_primes(state->counted.size());
  *progress.mutable_times() = to_proto(state->times);
  std::vector<uint64_t> primes, starts, counted((state->counted.size() + 63) / 64);
  for (const CrtPrime& prime : schedule.primes) {
    primes.insert(primes.end(), {prime.p, prime.t, prime.v});
    starts.push_back(prime.start);
  }
  for (size_t i = 0; i < state->counted.size(); ++i) {
    if (state->counted[i]) counted[i / 64] |= uint64_t{1} << i % 64;
  }
  write_parts(file, {{"job", job},
                     {"progress", progress.SerializeAsString()},
                     {"plan", to_proto(schedule.plan).SerializeAsString()},
                     {"primes", bytes_of(primes)},
                     {"starts", bytes_of(starts)},
                     {"sums", bytes_of(state->sums)},
                     {"counted", bytes_of(counted)}});
}

StoredJob load_job(const std::filesystem::path& file) {
  StoredParts read = read_parts(file);
  Parts& parts = read.parts;
  try {
    StoredJob stored{take_message<v1::Job>(parts, "job"), {}, {}};
    const Request request = request_of(stored.record);
    if (stored.record.has_polynomial()) stored.coefficients = take_part(parts, "coefficients");
    if (stored.record.has_search() || parts.contains("scan")) stored.scanned = take_scan(parts);
    if (parts.empty()) return stored;
    if (!std::holds_alternative<PolynomialRequest>(request) && fields_of(request).empty())
      throw InputError("it has a checkpoint, though its job has no primes to compute");
    stored.checkpoint = take_checkpoint(parts, problem_of(request));
    if (read.format == 1) upgrade_format_1(*stored.checkpoint);
    return stored;
  } catch (const InputError& error) {
    refuse_state(file, error.what());
  }
}

std::vector<v1::Job> load_records(const StateFolder& folder) {
  std::vector<v1::Job> records;
  for (const std::string& id : folder.jobs()) {
    records.push_back(load_job(folder.file_of(id)).record);
    if (records.back().id() != id) {
      refuse_state(folder.file_of(id), "it holds the job " + records.back().id());
    }
  }
  std::ranges::sort(records, {}, [](const v1::Job& record) {
    return std::tuple(record.create_time().seconds(), record.create_time().nanos(), record.id());
  });
  return records;
}

void CheckpointTimer::rest(std::chrono::steady_clock::time_point began) {
  next_ = now() + std::max<std::chrono::duration<double>>(interval_, 19 * (now() - began));
}

}  // namespace cmcrt
