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
  if (parts.contains("pairs")) {
    const std::vector<uint64_t> pairs = take_words(parts, "pairs");
    if (starts.empty() || pairs.size() % starts.size() != 0)
      throw InputError("its parts disagree on the number of primes");
    const auto each = static_cast<ptrdiff_t>(pairs.size() / starts.size());
    for (auto next = pairs.begin(); CrtPrime & prime : state.schedule.primes) {
      prime.pairs.assign(next, next + each);
      next += each;
    }
  }
  state.schedule.probe_bits = progress.probe_bits();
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

std::string part_name(size_t index) { return "part " + std::to_string(index); }

void take_authorship(Parts& parts, const JobState& state, Authorship& authorship) {
  const auto message = take_message<store::v1::Authorship>(parts, "authorship");
  authorship.names.assign(message.names().begin(), message.names().end());
  authorship.authors = take_words(parts, "authors");
  authorship.digests = take_words(parts, "digests");
  const size_t count = state.counted.size();
  bool fits = authorship.authors.size() == count && authorship.digests.size() == count &&
              message.part_count() <= kMostParts;
  for (size_t i = 0; fits && i < message.part_count(); ++i) {
    std::vector<uint64_t>& part = authorship.parts.emplace_back();
    if (parts.contains(part_name(i))) part = take_words(parts, part_name(i));
    fits = part.empty() || part.size() == state.sums.size();
  }
  for (size_t i = 0; fits && i < count; ++i) {
    const uint64_t author = authorship.authors[i];
    fits = author == 0 || (author <= authorship.names.size() && state.counted[i] &&
                           (authorship.parts.empty() ||
                            !authorship.parts[(author - 1) % message.part_count()].empty()));
  }
  if (!fits) throw InputError("its authors do not fit its primes");
}

std::string scan_bytes(const ScanState& state, const Authorship& authorship = {}) {
  store::v1::ScanState message;
  for (const Interval& done : state.done) *message.add_done() = to_proto(done);
  for (const SearchRow& row : state.rows) add_row(*message.mutable_rows(), row);
  for (const auto& [name, shards] : authorship.shards) {
    store::v1::ScanState::Share& share = *message.add_shares();
    share.set_name(name);
    for (const Interval& shard : shards) *share.add_shards() = to_proto(shard);
  }
  return message.SerializeAsString();
}

ScanState take_scan(Parts& parts, Authorship& authorship) {
  const auto message = take_message<store::v1::ScanState>(parts, "scan");
  ScanState state{{}, rows_of(message.rows())};
  for (const v1::Interval& done : message.done()) state.done.push_back(from_proto(done));
  for (const store::v1::ScanState::Share& share : message.shares()) {
    for (const v1::Interval& shard : share.shards())
      authorship.shards[share.name()].push_back(from_proto(shard));
  }
  return state;
}

/// Without what holds only of the moment.
std::string record_bytes(v1::Job record) {
  record.clear_storage_problem();
  record.clear_queued();
  record.clear_waiting_for();
  v1::Progress& shown = *record.mutable_progress();
  shown.set_primes_saved(shown.primes_done());
  shown.clear_primes_per_second();
  shown.clear_seconds_left();
  return record.SerializeAsString();
}

}  // namespace

void save_record(const std::filesystem::path& file, const v1::Job& record) {
  replace_part(file, "job", record_bytes(record));
}

StoredParts parts_of_result(const v1::Job& record, const Outcome& outcome) {
  StoredParts stored{kStateFormat, {{"job", record_bytes(record)}}};
  if (const auto* const H = std::get_if<PolynomialReport>(&outcome))
    stored.parts["coefficients"] = coefficient_lines(H->coefficients);
  if (const auto* const report = std::get_if<CurveReport>(&outcome);
      report != nullptr && !report->roots.empty())
    stored.parts["coefficients"] = coefficient_lines(report->roots);
  if (const auto* const report = std::get_if<SearchReport>(&outcome))
    stored.parts["scan"] = scan_bytes({{}, report->rows});
  return stored;
}

void save_job(const std::filesystem::path& file, const v1::Job& record, const JobState* state,
              const ScanState& scanned, const Authorship& authorship) {
  const std::string job = record_bytes(record);
  if (!scanned.done.empty())
    return write_parts(file, {{"job", job}, {"scan", scan_bytes(scanned, authorship)}});
  if (state == nullptr) return write_parts(file, {{"job", job}});
  if (state->finished()) return save_record(file, record);

  const Schedule& schedule = state->schedule;
  store::v1::Progress progress;
  progress.set_round(state->round);
  progress.set_failures(state->failures);
  progress.set_first_stage_height_bits(schedule.height_bits[0]);
  progress.set_second_stage_height_bits(schedule.height_bits[1]);
  progress.set_first_stage_primes(schedule.first_stage_primes);
  progress.set_probe_bits(schedule.probe_bits);
  progress.set_round_primes(state->counted.size());
  *progress.mutable_times() = to_proto(state->times);
  std::vector<uint64_t> primes, starts, pairs, counted((state->counted.size() + 63) / 64);
  for (const CrtPrime& prime : schedule.primes) {
    primes.insert(primes.end(), {prime.p, prime.t, prime.v});
    starts.push_back(prime.start);
    pairs.insert(pairs.end(), prime.pairs.begin(), prime.pairs.end());
  }
  for (size_t i = 0; i < state->counted.size(); ++i) {
    if (state->counted[i]) counted[i / 64] |= uint64_t{1} << i % 64;
  }
  store::v1::Authorship authors;
  for (const std::string& name : authorship.names) authors.add_names(name);
  authors.set_part_count(authorship.parts.size());
  const std::array messages{progress.SerializeAsString(),
                            to_proto(schedule.plan).SerializeAsString(),
                            authors.SerializeAsString()};
  PartViews parts{{"job", job},
                  {"progress", messages[0]},
                  {"plan", messages[1]},
                  {"primes", bytes_of(primes)},
                  {"starts", bytes_of(starts)},
                  {"sums", bytes_of(state->sums)},
                  {"counted", bytes_of(counted)}};
  if (!pairs.empty()) parts["pairs"] = bytes_of(pairs);
  if (!authorship.authors.empty()) {
    parts.insert({{"authorship", messages[2]},
                  {"authors", bytes_of(authorship.authors)},
                  {"digests", bytes_of(authorship.digests)}});
    for (size_t i = 0; i < authorship.parts.size(); ++i) {
      if (!authorship.parts[i].empty()) parts[part_name(i)] = bytes_of(authorship.parts[i]);
    }
  }
  write_parts(file, parts);
}

StoredJob load_job(const std::filesystem::path& file) {
  StoredParts read = read_parts(file);
  Parts& parts = read.parts;
  try {
    StoredJob stored{take_message<v1::Job>(parts, "job"), {}, {}};
    const Request request = request_of(stored.record);
    if (stored.record.has_polynomial()) stored.coefficients = take_part(parts, "coefficients");
    if (stored.record.has_search() || parts.contains("scan"))
      stored.scanned = take_scan(parts, stored.authorship);
    if (parts.empty()) return stored;
    if (!std::holds_alternative<PolynomialRequest>(request) && fields_of(request).empty())
      throw InputError("it has a checkpoint, though its job has no primes to compute");
    stored.checkpoint = take_checkpoint(parts, problem_of(request));
    if (read.format == 1) upgrade_format_1(*stored.checkpoint);
    if (parts.contains("authorship")) take_authorship(parts, *stored.checkpoint, stored.authorship);
    return stored;
  } catch (const InputError& error) {
    refuse_state(file, error.what());
  }
}

v1::Job load_record(const PartReader& file) {
  Parts parts{{"job", file.whole("job")}};
  return take_message<v1::Job>(parts, "job");
}

std::vector<SearchRow> load_rows(const PartReader& file) {
  Parts parts{{"scan", file.whole("scan")}};
  return rows_of(take_message<store::v1::ScanState>(parts, "scan").rows());
}

std::vector<v1::Job> load_records(const StateFolder& folder,
                                  const std::function<v1::Job(v1::Job)>& trim) {
  std::vector<v1::Job> records;
  for (const std::string& id : folder.jobs()) {
    Parts parts = read_parts(folder.file_of(id), "job").parts;
    try {
      auto record = take_message<v1::Job>(parts, "job");
      if (record.id() != id) throw InputError("it holds the job " + record.id());
      request_of(record);
      records.push_back(trim ? trim(std::move(record)) : std::move(record));
    } catch (const InputError& error) {
      refuse_state(folder.file_of(id), error.what());
    }
  }
  std::ranges::sort(records, {}, [](const v1::Job& record) {
    return std::tuple(record.create_time().seconds(), record.create_time().nanos(), record.id());
  });
  return records;
}

}  // namespace cmcrt
