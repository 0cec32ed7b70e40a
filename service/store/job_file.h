// One job in one file, whose parts are:
//
//   job        cmcrt.v1.Job                            always
//   progress   cmcrt.store.v1.Progress                 these six are the checkpoint
//   plan       cmcrt.v1.Plan, with the round's weights
//   primes     p, t and v of each prime                as little-endian 64-bit words
//   starts     the start of each prime                 likewise
//   sums       the CRT sums                            likewise
//   counted    a bit for each prime of the round       likewise, lowest bit first
//
// From format 4 on, the checkpoint of a job that has made its subfield has one more:
//
//   pairs      CrtPrime::pairs of each prime           as words
//
// From format 3 on, a coordinator adds these to a checkpoint, which is whole without them:
//
//   authorship  cmcrt.store.v1.Authorship
//   authors     Authorship::authors                    as words
//   digests     Authorship::digests                    likewise
//   part N      the N-th of Authorship::parts          likewise, unless it is empty
//
// A job whose result is a polynomial has the part `coefficients` in place of a checkpoint. One that
// is scanning, or whose result is rows, has the part `scan`, a cmcrt.store.v1.ScanState.
#pragma once

#include <filesystem>
#include <optional>
#include <vector>

#include "api/outcome.h"
#include "cmcrt/v1/jobs.pb.h"
#include "coordinator/job.h"
#include "service/store/part_file.h"
#include "service/store/state_folder.h"

namespace cmcrt {

inline constexpr size_t kMostParts = 64;

/// Who gave what, so that a faulty worker's share can be checked and taken out again.
struct Authorship {
  std::vector<std::string> names;
  /// For each prime of the round: 1 plus the place of its author's name, or 0 if there is none or
  /// it is unknown; and the digest of its residues. Both are empty until the round has begun.
  std::vector<uint64_t> authors, digests;
  /// Copies of parts of the CRT sums. The primes of the author at place i are in the part i modulo
  /// their number. A part is empty while it holds none.
  std::vector<std::vector<uint64_t>> parts;
  std::map<std::string, std::vector<Interval>> shards;  ///< Of a scan, by name.
};

// These throw StorageError.

/// Writes the record and, in the same transaction, what was scanned, or else the checkpoint unless
/// `state` is null. For a finished state it keeps the last checkpoint, which leads back there.
void save_job(const std::filesystem::path& file, const v1::Job& record, const JobState* state,
              const ScanState& scanned = {}, const Authorship& authorship = {});
/// Changes the record alone.
void save_record(const std::filesystem::path& file, const v1::Job& record);

/// The file of a job that has succeeded: its record, with any coefficients or rows.
StoredParts parts_of_result(const v1::Job& record, const Outcome& outcome);

struct StoredJob {
  v1::Job record;
  std::optional<JobState> checkpoint;
  std::string coefficients;  ///< As coefficient_lines writes them.
  ScanState scanned{};
  Authorship authorship{};
};

// These throw InputError if a file is damaged, foreign or of a later format.

StoredJob load_job(const std::filesystem::path& file);
v1::Job load_record(const PartReader& file);
std::vector<SearchRow> load_rows(const PartReader& file);
/// Every job of the folder, oldest first, as `trim` leaves it. It checks all of each file, but
/// holds only the records.
std::vector<v1::Job> load_records(const StateFolder& folder,
                                  const std::function<v1::Job(v1::Job)>& trim = {});

}  // namespace cmcrt
