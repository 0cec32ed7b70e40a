#include "search/scan/scanner.h"

#include <algorithm>

#include "common/classgroup/orders.h"
#include "common/text/message_text.h"
#include "search/kernels/kernels.h"
#include "search/order_conditions.h"

namespace cmcrt {
void validate(const Scan& scan, Interval range) {
  const auto require = [](bool condition, const Message& cause) {
    if (!condition) throw OptionError(cause);
  };
  const OrderConditions& conditions = scan.conditions;
  const uint32_t cofactor = std::max(conditions.cofactor, conditions.max_cofactor);
  require(scan.family->is_scanned(), "that family has no range of D");
  require(range.first >= 1 && range.first <= range.last, "{min_D} is above {max_D}"_message);
  require(range.last <= kMostScanned, "{max_D} is past the limit of 10^15"_message);
  require((conditions.cofactor == 0) != (conditions.max_cofactor == 0) &&
              (conditions.twist_cofactor == 0 || conditions.max_twist_cofactor == 0) &&
              std::max({cofactor, conditions.twist_cofactor, conditions.max_twist_cofactor}) <=
                  kMostCofactor &&
              std::ranges::is_sorted(conditions.residues),
          "the conditions are malformed");
  if (scan.family->construction == Construction::kOneField) {
    require(bit_length(scan.q) <= kMostScanFieldBits,
            "q is past the limit of 2,000 bits for a search");
    require(scan.q > 3 && is_probable_prime(scan.q),
            "a search needs a prime q above 3, and " + abbreviated(scan.q) + " is not one");
    return;
  }
  require(scan.max_bits <= kMostFamilyBits, "{max_bits} is past the limit of 3,072"_message);
  require(scan.min_bits <= scan.max_bits,
          "{min_bits}, which is 32 unless given, is above {max_bits}"_message);
  require(cofactor == 1 || scan.family->construction != Construction::kPell,
          "Freeman's curves have a prime order, so no cofactor");
  require(cofactor <= kMostFamilyCofactor, "the cofactor is past the limit of 64 for a family");
  require(cofactor == 1 || range.last <= kMostScannedWithCofactor,
          "{max_D} is past the limit of 10^14 for a family with a cofactor"_message);
}

std::unique_ptr<Scanner> make_scanner(const Scan& scan, Backend backend) {
  return scan.family->construction == Construction::kOneField ? make_field_scanner(scan, backend)
                                                              : make_family_scanner(scan, backend);
}

bool is_fundamental_size(uint64_t size) {
  const int64_t D = -static_cast<int64_t>(size);
  return D < 0 && (D & 3) <= 1 && fundamental_discriminant(D) == D;
}

std::optional<SearchRow> row_if_met(const OrderConditions& conditions, int64_t D, const Integer& q,
                                    const Integer& trace) {
  if (is_unlisted_trace(trace) || !meets(conditions, {q, trace})) return std::nullopt;
  const Integer order = q + 1 - trace;
  return SearchRow{
      D, q, trace,
      order / (conditions.max_cofactor != 0 ? cofactor_of(order, 0, conditions.max_cofactor)
                                            : conditions.cofactor)};
}

}  // namespace cmcrt
