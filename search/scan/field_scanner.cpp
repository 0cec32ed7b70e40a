// The D of a given field. By genus theory, 4q = t^2 - v^2 D needs each prime discriminant of D to
// be a square modulo q. A sieve strikes out the D with another prime, and factors the rest. The
// root of D is then the product of the roots of its primes: those up to sqrt|D| are kept in a
// table, and at most one is larger. The table goes on some way, to save the root of that one too.
// So memory grows as sqrt|D|, and a shard costs about the same wherever it lies.
#include <algorithm>
#include <bit>
#include <mutex>
#include <numeric>
#include <utility>

#include "common/arith/word.h"
#include "common/classgroup/norm_equation.h"
#include "search/kernels/kernels.h"
#include "search/order_conditions.h"
#include "search/scan/scanner.h"

namespace cmcrt {
namespace {

constexpr uint32_t kWheel = 96;  // A class of |D| modulo this settles the primes 2 and 3.
constexpr uint32_t kNoRoot = UINT32_MAX;
constexpr uint64_t kFurthestRoot = 1 << 22;

struct TablePrime {
  uint32_t p;
  uint32_t wheel_inverse;
  uint32_t place;  ///< In the kernel's table; kNoRoot if it is no square.
};

/// For the D up to bound^2.
struct RootTable {
  uint64_t bound = 0;
  std::vector<TablePrime> primes;                             ///< From 5 on.
  uint32_t minus_3 = 0, minus_4 = 0, eight = 0, minus_8 = 0;  ///< Their places.
  std::vector<uint32_t> places;  ///< Of the first odd primes, by p / 2.
  std::unique_ptr<FieldKernel> kernel;
};

/// Sieves one class of a shard, a segment at a time.
class ClassSieve {
 public:
  /// `common` has the factors that all of the class has, and their product as its `large`.
  ClassSieve(const RootTable& table, uint64_t first, uint64_t last, const FactoredD& common)
      : places_(table.places), start_(first), left_((last - first) / kWheel + 1), common_(common) {
    const auto end = std::ranges::partition_point(
        table.primes, [&](const TablePrime& prime) { return uint64_t{prime.p} * prime.p <= last; });
    primes_ = {table.primes.begin(), end};
    next_.reserve(primes_.size());
    for (const TablePrime& prime : primes_)
      next_.push_back((prime.p - first % prime.p) * prime.wheel_inverse % prime.p);
  }

  /// nullopt at the end.
  std::optional<std::span<const FactoredD>> segment() {
    if (left_ == 0) return std::nullopt;
    // Each prime is looked at once in a segment, which should not be most of its cost.
    const auto length = static_cast<uint32_t>(
        std::min(left_, std::clamp<uint64_t>(4 * primes_.size(), 1 << 15, 1 << 20)));
    struck_.assign(length, 0);
    for_multiples(false, length,
                  [&](uint32_t slot, const TablePrime& /*prime*/) { struck_[slot] = 1; });
    // A struck slot leads to the first entry, which is dropped; so the loops need no branch.
    entries_.resize(length);
    list_.assign(1 + std::ranges::count(struck_, 0), common_);
    for (uint32_t slot = 0, count = 0; slot < length; ++slot) {
      count += 1 - struck_[slot];
      entries_[slot] = struck_[slot] != 0 ? 0 : count;
      list_[entries_[slot]].size = start_ + uint64_t{kWheel} * slot;
    }
    for_multiples(true, length, [&](uint32_t slot, const TablePrime& prime) {
      FactoredD& D = list_[entries_[slot]];
      D.small[D.count] = prime.place;
      D.count += entries_[slot] != 0 ? 1 : 0;
      D.large *= prime.p;
    });
    size_t kept = 0;
    for (FactoredD& D : std::span(list_).subspan(1)) {
      const uint64_t smooth = D.large;
      D.large = D.size / smooth;
      // The table's primes divide a fundamental D once. If one divides it again, what is left of D
      // is no large prime.
      if (D.large != 1 && std::gcd(D.large, smooth) != 1) continue;
      if (D.large != 1 && D.large / 2 < places_.size()) {
        const uint32_t place = places_[std::exchange(D.large, 1) / 2];
        if (place == kNoRoot) continue;
        D.small[D.count++] = place;
      }
      list_[kept++] = D;
    }
    start_ += uint64_t{kWheel} * length, left_ -= length;
    return std::span(list_).first(kept);
  }

 private:
  template <class Visit>
  void for_multiples(bool of_squares, uint32_t length, const Visit& visit) {
    for (size_t i = 0; i < primes_.size(); ++i) {
      const TablePrime prime = primes_[i];
      if ((prime.place != kNoRoot) != of_squares) continue;
      uint32_t slot = next_[i];
      for (; slot < length; slot += prime.p) visit(slot, prime);
      next_[i] = slot - length;
    }
  }

  std::span<const uint32_t> places_;
  uint64_t start_, left_;
  FactoredD common_;
  std::span<const TablePrime> primes_;
  std::vector<uint32_t> next_, entries_;
  std::vector<uint8_t> struck_;
  std::vector<FactoredD> list_;
};

class FieldScanner final : public Scanner {
 public:
  FieldScanner(Scan scan, Backend backend) : scan_(std::move(scan)), backend_(backend) {}

  [[nodiscard]] ShardResult scan(Interval shard, const std::stop_token& stop) const override {
    std::vector<uint64_t> found;
    uint64_t tally = 1;
    if (4 * scan_.q < shard.last) shard.last = 4 * scan_.q.get_ui();
    if (shard.last < shard.first) return {{}, tally};
    const std::shared_ptr<const RootTable> table = table_for(shard.last, stop);
    for (uint64_t first = shard.first; first < shard.first + kWheel && first <= shard.last;
         ++first) {
      const std::optional<FactoredD> common = common_factors(*table, first % kWheel);
      if (!common || !may_meet(first % kWheel)) continue;
      ClassSieve sieve(*table, first, shard.last, *common);
      while (const auto list = sieve.segment()) {
        throw_if_stopped(stop);
        for (const auto& [size, root] : table->kernel->solvable(*list, stop)) {
          throw_if_stopped(stop);
          const int64_t D = -static_cast<int64_t>(size);
          const std::vector<Integer> traces = solve_norm_equation(D, scan_.q, root);
          if (!traces.empty()) tally += size;
          if (!rows_of(D, traces).empty()) found.push_back(size);
        }
      }
    }
    std::ranges::sort(found);
    return {std::move(found), tally};
  }

  [[nodiscard]] std::vector<SearchRow> rows(uint64_t size) const override {
    const int64_t D = -static_cast<int64_t>(size);
    return is_fundamental_size(size) ? rows_of(D, solve_norm_equation(D, scan_.q))
                                     : std::vector<SearchRow>();
  }

 private:
  [[nodiscard]] std::vector<SearchRow> rows_of(int64_t D,
                                               const std::vector<Integer>& traces) const {
    std::vector<SearchRow> found;
    for (const Integer& t : traces) {
      if (auto row = row_if_met(scan_.conditions, D, scan_.q, t)) found.push_back(*std::move(row));
    }
    return found;
  }

  /// Whether the conditions allow the class of |D|, modulo 8 and modulo 3.
  [[nodiscard]] bool may_meet(uint32_t size) const {
    if (bit_length(scan_.q) <= kMostBitsOfExceptions) return true;
    const OrderConditions& conditions = scan_.conditions;
    const auto of_order = [&](uint32_t ell) {
      return excludes(conditions.cofactor, conditions.max_cofactor, ell);
    };
    const auto of_twist = [&](uint32_t ell) {
      return excludes(conditions.twist_cofactor, conditions.max_twist_cofactor, ell);
    };
    if ((of_order(2) || of_twist(2)) && size % 8 != 3) return false;
    const uint64_t q = residue(scan_.q, 3);
    for (const uint64_t t : {0, 1, 2}) {
      const bool solves = (t * t) % 3 == q || (t * t + size) % 3 == q;
      // The partner's twist has q + 4 - 2t points, which is the twist's order modulo 3.
      const bool twists_fit = !of_twist(3) || (q + 1 + t) % 3 != 0;
      if (solves && twists_fit && (!of_order(3) || (q + 4 - t) % 3 != 0)) return true;
    }
    return false;
  }

  /// The prime discriminants above 2 and 3 of a class; nullopt if it has no fundamental D, or one
  /// of them is no square.
  static std::optional<FactoredD> common_factors(const RootTable& table, uint32_t size) {
    FactoredD common;
    if (size % 4 != 3 && size % 16 != 4 && size % 16 != 8) return std::nullopt;
    if (size % 16 == 4) common.small[common.count++] = table.minus_4, common.large = 4;
    if (size % 32 == 8) common.small[common.count++] = table.minus_8, common.large = 8;
    if (size % 32 == 24) common.small[common.count++] = table.eight, common.large = 8;
    if (size % 3 == 0) common.small[common.count++] = table.minus_3, common.large *= 3;
    return std::ranges::count(common.small, kNoRoot) == 0 ? std::optional(common) : std::nullopt;
  }

  /// The bound doubles, so that a search that ends early builds only a small table.
  std::shared_ptr<const RootTable> table_for(uint64_t size, const std::stop_token& stop) const {
    const std::lock_guard lock(mutex_);
    if (table_ && table_->bound * table_->bound >= size) return table_;
    table_.reset();
    auto table = std::make_shared<RootTable>();
    table->bound = std::bit_ceil(Integer(sqrt(Integer(size))).get_ui() + 256);
    std::vector<int64_t> squares;
    const auto place = [&](int64_t discriminant) -> uint32_t {
      if (mpz_si_kronecker(discriminant, scan_.q.get_mpz_t()) != 1) return kNoRoot;
      squares.push_back(discriminant);
      return squares.size() - 1;
    };
    table->minus_3 = place(-3), table->minus_4 = place(-4), table->eight = place(8),
    table->minus_8 = place(-8);
    // A root costs about the square of the size of q, and the further ones should take under a
    // second.
    const uint64_t words = bit_length(scan_.q) / 320 + 1;
    const uint64_t reach = std::min({64 * table->bound, size / 32, kFurthestRoot / words / words});
    table->places.assign(reach / 2, kNoRoot);
    for (const uint32_t p : primes_up_to(std::max(table->bound, reach))) {
      if (p <= 3) continue;
      const uint32_t own = place(prime_discriminant(p));
      if (p / 2 < table->places.size()) table->places[p / 2] = own;
      if (p <= table->bound)
        table->primes.push_back(
            {p, static_cast<uint32_t>(inverse_mod(uint64_t{kWheel} % p, p)), own});
    }
    table->kernel = kernel_for<ScanKernels>(backend_).field_kernel(scan_.q, squares, stop);
    return table_ = std::move(table);
  }

  Scan scan_;
  Backend backend_;
  mutable std::mutex mutex_;
  mutable std::shared_ptr<const RootTable> table_;
};

}  // namespace

std::unique_ptr<Scanner> make_field_scanner(const Scan& scan, Backend backend) {
  return std::make_unique<FieldScanner>(scan, backend);
}

}  // namespace cmcrt
