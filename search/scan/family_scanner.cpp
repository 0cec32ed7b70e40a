// The families of Miyaji, Nakabayashi and Takano, with the cofactors of Scott and Barreto, and that
// of Freeman. In each, 4q - t^2 = |D| v^2 is a Pell equation (bx + a)^2 - kappa |D| v^2 = N. A
// sieve strikes out the D with a prime at which N is no square, and the lanes try the rest.
#include <algorithm>
#include <bitset>
#include <map>
#include <tuple>

#include "common/arith/word.h"
#include "common/classgroup/norm_equation.h"
#include "curves/subgroup.h"
#include "search/kernels/kernels.h"
#include "search/order_conditions.h"
#include "search/scan/pell.h"
#include "search/scan/scanner.h"

namespace cmcrt {
namespace {

constexpr uint32_t kFamilyWheel = 16 * 3 * 5;
constexpr uint64_t kFamilySegment = uint64_t{kFamilyWheel} << 10;
constexpr uint32_t kLargestSievingPrime = 1 << 15;

/// For an MNT curve: t = x + 1, and the order is h r with r = Phi_k(x) / d.
struct PellCase {
  int64_t a, b, kappa, N;
  uint32_t h = 1, d = 1;
  std::vector<uint32_t> classes{};  ///< Of |D| modulo the wheel that may have a curve.
  std::vector<uint32_t> strikes{};  ///< Numbers that divide no such D.
};

struct Member {
  Integer q, t, r;
};

class FamilyScanner final : public Scanner {
 public:
  FamilyScanner(Scan scan, Backend backend)
      : scan_(std::move(scan)), backend_(backend), k_(scan_.family->embedding_degree) {
    if (scan_.family->construction == Construction::kPell) {
      const auto [a, b, kappa, N] = scan_.family->pell;
      add_case({a, b, kappa, N});
      return;
    }
    const OrderConditions& conditions = scan_.conditions;
    for (uint32_t h = std::max(conditions.cofactor, 1U);
         h <= conditions.cofactor + conditions.max_cofactor; ++h) {
      for (uint32_t d = 1; d < 4 * h; ++d) {
        const int64_t b = 4 * h - d, a = d + 2 * int64_t{h} * epsilon();
        if (a != b)
          add_case({a, b, d * b, a * a - b * b, h, d});  // Else q is a square over 1, 2 or 3.
      }
      add_tiny_curves(h);
    }
  }

  [[nodiscard]] ShardResult scan(Interval shard, const std::stop_token& stop) const override {
    std::vector<uint64_t> found;
    uint64_t tally = 1;
    for (auto tiny = tiny_.lower_bound(shard.first);
         tiny != tiny_.end() && tiny->first <= shard.last; ++tiny)
      found.push_back(tiny->first);
    for (const PellCase& each : cases_) {
      for (uint64_t start = shard.first - shard.first % kFamilyWheel; start <= shard.last;
           start += kFamilySegment) {
        for (const uint64_t size : solvable(each, start, shard)) {
          throw_if_stopped(stop);
          const std::vector<Integer> all = solutions(each, size);
          if (!all.empty()) tally += size;
          if (!rows_of(each, size, all).empty() && is_fundamental_size(size)) found.push_back(size);
        }
        throw_if_stopped(stop);
      }
    }
    std::ranges::sort(found);
    found.erase(std::unique(found.begin(), found.end()), found.end());
    return {std::move(found), tally};
  }

  [[nodiscard]] std::vector<SearchRow> rows(uint64_t size) const override {
    std::vector<SearchRow> found;
    if (!is_fundamental_size(size)) return found;
    for (auto [tiny, end] = tiny_.equal_range(size); tiny != end; ++tiny)
      found.push_back(tiny->second);
    for (const PellCase& each : cases_)
      std::ranges::move(rows_of(each, size, solutions(each, size)), std::back_inserter(found));
    std::ranges::sort(found, {}, [](const SearchRow& row) { return std::tie(row.q, row.trace); });
    found.erase(std::unique(found.begin(), found.end()), found.end());
    return found;
  }

 private:
  /// Phi_k(x) is x^2 + epsilon x + 1.
  [[nodiscard]] int64_t epsilon() const { return scan_.family->r.coefficients[1]; }

  [[nodiscard]] std::optional<Member> member(const PellCase& each, const Integer& x) const {
    if (const Family& family = *scan_.family; family.construction == Construction::kPell)
      return Member{family.q(x).value(), family.t(x).value(), family.r(x).value()};
    const Integer Phi = (x + epsilon()) * x + 1;
    if (residue(Phi, each.d) != 0) return std::nullopt;
    const Integer r = Phi / each.d;
    return Member{each.h * r + x, x + 1, r};
  }

  /// Of X, for q to have at most max_bits. An MNT curve has q > x^2 / 4.
  [[nodiscard]] unsigned most_bits_of_X(const PellCase& each) const {
    return scan_.max_bits /
               (scan_.family->construction == Construction::kPell ? scan_.family->q.degree() : 2) +
           3 + std::bit_width(static_cast<uint64_t>(each.b + std::abs(each.a)));
  }

  void add_case(PellCase each) {
    std::vector<std::bitset<16>> allowed;
    for (const auto& [ell, m] : {std::pair{2U, 16U}, {3U, 3U}, {5U, 5U}}) {
      std::bitset<16>& classes = allowed.emplace_back();
      for (uint32_t x = 0; x < each.d * m; ++x) {
        const std::optional<Member> curve = member(each, x);
        if (!curve || residue(curve->q, ell) == 0 || residue(curve->r, ell) == 0) continue;
        const uint64_t product = residue(4 * curve->q - curve->t * curve->t, m);
        for (uint32_t i = 0; i < m * m; ++i)
          classes[i % m] = classes[i % m] || i % m * (i / m) * (i / m) % m == product;
      }
    }
    for (uint32_t size = 0; size < kFamilyWheel; ++size) {
      const bool may_be_fundamental = size % 4 == 3 || size % 16 == 4 || size % 16 == 8;
      if (may_be_fundamental && allowed[0][size % 16] && allowed[1][size % 3] &&
          allowed[2][size % 5])
        each.classes.push_back(size);
    }
    if (each.classes.empty()) return;
    for (const uint32_t p : primes_up_to(kLargestSievingPrime)) {
      const bool is_square = p == 2 || kronecker(each.N, p) >= 0;
      if (p > 2 && (!is_square || p < 100)) each.strikes.push_back(is_square ? p * p : p);
    }
    cases_.push_back(std::move(each));
  }

  /// d < 4h and the wheel hold only for |x| > 12h + 12, which leaves q below 2^27.
  void add_tiny_curves(int64_t h) {
    for (int64_t x = -12 * h - 12; x <= 12 * h + 12 && scan_.min_bits <= 27; ++x) {
      for (const auto& [r, exponent] : factor((x + epsilon()) * x + 1)) {
        const int64_t q = h * static_cast<int64_t>(r) + x, t = x + 1;
        if (t * t >= 4 * q) continue;
        const int64_t D = fundamental_discriminant(t * t - 4 * q);
        if (const auto row = row_of(D, {q, t, r}, x)) tiny_.emplace(-D, *row);
      }
    }
  }

  /// The |D| of the shard, within one segment, that pass the sieve and the lanes.
  [[nodiscard]] std::vector<uint64_t> solvable(const PellCase& each, uint64_t start,
                                               Interval shard) const {
    const uint64_t length = std::min(kFamilySegment, shard.last + 1 - start);
    std::vector<uint8_t> struck(length + kFamilyWheel, 1);
    std::fill(struck.begin() + (std::max(start, shard.first) - start), struck.begin() + length, 0);
    for (const uint64_t strike : each.strikes) {
      for (uint64_t i = strike - 1 - (start + strike - 1) % strike; i < length; i += strike)
        struck[i] = 1;
    }
    std::vector<uint64_t> found, sizes;
    std::vector<PellStart> starts;
    for (uint64_t turn = 0; turn < length; turn += kFamilyWheel) {
      for (const uint32_t offset : each.classes) {
        if (struck[turn + offset] != 0) continue;
        const uint64_t size = start + turn + offset, Delta = each.kappa * size,
                       root = floor_root(Delta);
        const bool suits_lanes =
            root * root != Delta && root >= static_cast<uint64_t>(std::abs(each.N));
        (suits_lanes ? sizes : found).push_back(size);
        if (suits_lanes)
          starts.push_back({static_cast<double>(root), static_cast<double>(Delta - root * root)});
      }
    }
    for (const size_t i :
         kernel_for<ScanKernels>(backend_).pell_solvable(starts, each.N, most_bits_of_X(each)))
      found.push_back(sizes[i]);
    return found;
  }

  [[nodiscard]] std::vector<Integer> solutions(const PellCase& each, uint64_t size) const {
    return pell_solutions(each.kappa * static_cast<int64_t>(size), each.N, most_bits_of_X(each));
  }

  [[nodiscard]] std::vector<SearchRow> rows_of(const PellCase& each, uint64_t size,
                                               std::span<const Integer> all) const {
    std::vector<SearchRow> found;
    for (const Integer& X : all) {
      for (const Integer& shifted : {Integer(X - each.a), Integer(-X - each.a)}) {
        if (residue(shifted, each.b) != 0) continue;
        const Integer x = shifted / each.b;
        const std::optional<Member> curve = member(each, x);
        if (auto row = curve ? row_of(-static_cast<int64_t>(size), *curve, x) : std::nullopt)
          found.push_back(*std::move(row));
      }
    }
    return found;
  }

  [[nodiscard]] std::optional<SearchRow> row_of(int64_t D, const Member& curve,
                                                const Integer& x) const {
    const auto& [q, t, r] = curve;
    if (q <= 3 || bit_length(q) < scan_.min_bits || bit_length(q) > scan_.max_bits ||
        has_small_factor(q) || has_small_factor(r) || !is_probable_prime(q) ||
        !solves_norm_equation(D, q, t))
      return std::nullopt;
    std::optional<SearchRow> row = row_if_met(scan_.conditions, D, q, t);
    if (!row) return row;
    const std::vector<PairingPart> parts = pairing_parts(q, row->subgroup, k_);
    if (parts.empty() || parts.front().degree != k_) return std::nullopt;
    row->embedding_degree = k_;
    // With a prime order, MNT's own parameter has t = 2x + 1 for k = 6, and t = 6x - 1 for k = 3.
    const bool is_prime = row->subgroup == row->order();
    row->x = is_prime && k_ == 6                         ? Integer(x / 2)
             : is_prime && k_ == 3 && residue(t, 6) == 5 ? Integer((t + 1) / 6)
                                                         : x;
    return row;
  }

  Scan scan_;
  Backend backend_;
  uint64_t k_;
  std::vector<PellCase> cases_;
  std::multimap<uint64_t, SearchRow> tiny_;  ///< By |D|.
};

}  // namespace

std::unique_ptr<Scanner> make_family_scanner(const Scan& scan, Backend backend) {
  return std::make_unique<FamilyScanner>(scan, backend);
}

}  // namespace cmcrt
