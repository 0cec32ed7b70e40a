// From the options of `cmcrt search` to a request.
#include <algorithm>

#include "api/check_request.h"
#include "common/text/message_text.h"
#include "common/text/number.h"
#include "search/scan/constructions.h"

namespace cmcrt {
namespace {

using SearchMembers = std::initializer_list<Value SearchSpec::*>;

constexpr uint64_t kMostConstructedDegree = 1000;

Family read_family(const SearchSpec& spec) {
  if (spec.q.has_value() == spec.family.has_value())
    throw InputError("give either a field with -q, or a --family");
  if (spec.q) return Family::kField;
  const auto* const found = std::find(kFamilyNames.begin() + 1, kFamilyNames.end(), *spec.family);
  if (found != kFamilyNames.end()) return static_cast<Family>(found - kFamilyNames.begin());
  throw InputError("unknown family " + excerpt(*spec.family) +
                   "; the choices are mnt3, mnt4, mnt6, freeman, cocks-pinch, bn, bls12, bls24");
}

/// Of the options that are not conditions, those that the family needs, and those that it may have.
void check_presence(const SearchSpec& spec, SearchMembers needed, SearchMembers optional) {
  const std::string subject = spec.family ? "--family " + *spec.family : "a search over one field";
  for (const SearchField& field : search_fields()) {
    if (field.text == &SearchSpec::cofactor) break;  // The conditions come last.
    const bool is_needed = std::ranges::count(needed, field.text) != 0;
    const bool is_allowed = is_needed || std::ranges::count(optional, field.text) != 0 ||
                            field.text == &SearchSpec::q || field.text == &SearchSpec::family ||
                            field.text == &SearchSpec::count;
    if (is_needed && !(spec.*field.text))
      throw InputError(std::string(field.option) + " is missing, which " + subject + " needs");
    if (!is_allowed && spec.*field.text)
      throw InputError(std::string(field.option) + " does not go with " + subject);
  }
}

uint64_t read_size_of_D(const char* name, const std::string& text) {
  const Integer size = abs(parse_number(name, text));
  if (size > kMostScanned) throw InputError(std::string(name) + " is past the limit of 10^15");
  return std::max<uint64_t>(size.get_ui(), 1);
}

void read_range(const SearchSpec& spec, ScanRequest& request) {
  Scan& scan = request.scan;
  if (spec.q) {
    check_presence(spec, {&SearchSpec::max_D}, {&SearchSpec::min_D});
    scan.q = parse_number("q", *spec.q);
  } else {
    check_presence(spec, {&SearchSpec::max_D, &SearchSpec::max_bits},
                   {&SearchSpec::min_D, &SearchSpec::min_bits});
    scan.min_bits = parse_count("--min-bits", spec.min_bits.value_or("32"), 1, UINT32_MAX);
    scan.max_bits = parse_count("--max-bits", spec.max_bits.value(), 1, UINT32_MAX);
  }
  request.range = {read_size_of_D("--min-D", spec.min_D.value_or("1")),
                   read_size_of_D("--max-D", spec.max_D.value())};
  validate(scan, request.range);
}

void read_construction(const SearchSpec& spec, ScanRequest& request, const NoteTaker& note) {
  if (request.scan.family == Family::kCocksPinch) {
    check_presence(spec, {&SearchSpec::embedding_degree, &SearchSpec::subgroup, &SearchSpec::D},
                   {&SearchSpec::seed});
    request.embedding_degree =
        parse_count("--embedding-degree", spec.embedding_degree.value(), 1, kMostConstructedDegree);
    request.subgroup = parse_bounded("--subgroup", spec.subgroup.value(), kMostSearchBits / 2);
    request.D = read_discriminant(spec.D, note);
  } else if (spec.x) {
    check_presence(spec, {&SearchSpec::x}, {});
    request.x = parse_bounded("-x", *spec.x,
                              kMostSearchBits / (request.scan.family == Family::kBn      ? 4
                                                 : request.scan.family == Family::kBls12 ? 6
                                                                                         : 10));
  } else {
    check_presence(spec, {&SearchSpec::bits}, {&SearchSpec::seed});
    request.scan.min_bits = request.scan.max_bits =
        parse_count("--bits", spec.bits.value(), 3, kMostSearchBits);
  }
  if (spec.seed) request.seed = parse_count("the seed", *spec.seed, 0, UINT64_MAX);
  if (request.count == 0) request.count = 1;
  const OrderConditions& conditions = request.scan.conditions;
  if (request.scan.family == Family::kBn ? conditions.cofactor > 1
                                         : spec.cofactor || spec.max_cofactor || spec.cycle)
    throw InputError("--family " + spec.family.value() + " fixes the cofactor itself");
  check_construction(request);
}

/// Hasse's bound, for all q of the sizes that are asked for.
void check_order_bounds(const Scan& scan) {
  if (scan.max_bits == 0) return;
  const Integer low = Integer(1) << (scan.min_bits - 1), high = Integer(1) << scan.max_bits;
  const Integer least = low + 1 - sqrt(4 * low), most = high + 1 + sqrt(4 * high);
  const OrderConditions& conditions = scan.conditions;
  if (conditions.min_order > most || (conditions.max_order != 0 && conditions.max_order < least)) {
    throw InputError("no order is within the bounds: for q of those sizes it is from " +
                     abbreviated(least) + " to " + abbreviated(most));
  }
}

}  // namespace

Request check_request(const SearchSpec& spec, const NoteTaker& note) {
  ScanRequest request{{read_family(spec)}};
  Scan& scan = request.scan;
  scan.conditions =
      read_conditions(spec, scan.family == Family::kCocksPinch || scan.family > Family::kBn);
  if (spec.count) request.count = parse_count("--count", *spec.count, 1, kMostRows);
  is_scanned(scan.family) ? read_range(spec, request) : read_construction(spec, request, note);
  check_order_bounds(scan);
  // A tiny q is an exception to every congruence.
  const bool may_be_tiny = scan.q == 0 && scan.min_bits != 0 && scan.min_bits < 32;
  if (const auto cause = may_be_tiny ? std::nullopt : why_no_order(scan.conditions, scan.q))
    throw InputError(*cause);
  return request;
}

}  // namespace cmcrt
