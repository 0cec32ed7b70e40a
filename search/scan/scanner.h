// Does the shards of a scan, and says what rows a D has.
#pragma once

#include <memory>
#include <stop_token>

#include "common/lanes/backend.h"
#include "common/work/scan.h"

namespace cmcrt {
inline constexpr uint64_t kMostScanned = 1'000'000'000'000'000;  ///< On |D|; it is below 2^50.
inline constexpr uint32_t kMostFamilyCofactor = 64;
/// With a cofactor, a Pell equation has up to 2^14 |D|, which must fit in a word.
inline constexpr uint64_t kMostScannedWithCofactor = kMostScanned / 10;
inline constexpr size_t kMostRows = 200'000;  ///< Of one search.

/// Throws InputError unless the scan is of a family that is scanned, and within the limits.
void validate(const Scan& scan, Interval range);

/// Its members may be called from several threads.
class Scanner {
 public:
  virtual ~Scanner() = default;

  /// Requires a valid shard. Throws Cancelled.
  [[nodiscard]] virtual ShardResult scan(Interval shard, const std::stop_token& stop) const = 0;

  /// The rows of D = -size, by q and then by trace; none unless D is fundamental. This uses neither
  /// the sieve nor the lanes, so it checks them.
  [[nodiscard]] virtual std::vector<SearchRow> rows(uint64_t size) const = 0;
};

/// Requires a valid scan.
std::unique_ptr<Scanner> make_scanner(const Scan& scan, Backend backend);

// For that function and its two kinds.

std::unique_ptr<Scanner> make_field_scanner(const Scan& scan, Backend backend);
std::unique_ptr<Scanner> make_family_scanner(const Scan& scan, Backend backend);

bool is_fundamental_size(uint64_t size);

/// Supersingular and anomalous curves get no row.
inline bool is_unlisted_trace(const Integer& trace) {
  return trace.fits_uint_p() && trace.get_ui() < 2;
}

/// The row of a curve over a prime field, if it meets the conditions and has neither trace 0 nor 1.
std::optional<SearchRow> row_if_met(const OrderConditions& conditions, int64_t D, const Integer& q,
                                    const Integer& trace);

}  // namespace cmcrt
