// What a scan asks of the vector lanes. Each only filters: exact arithmetic then decides.
#pragma once

#include <array>
#include <memory>
#include <span>
#include <stop_token>
#include <unordered_map>
#include <vector>

#include "common/arith/big_field.h"
#include "common/lanes/backend.h"

namespace cmcrt {
/// Euclid's remainders are held in doubles, as multiples of sqrt(q).
inline constexpr size_t kMostScanFieldBits = 2000;
/// Likewise the numerators of a continued fraction, which have half the bits of q.
inline constexpr unsigned kMostFamilyBits = 3072;

/// The prime discriminant of an odd prime: that one of p and -p which is 1 mod 4.
inline int64_t prime_discriminant(uint64_t p) {
  return static_cast<int64_t>(p) * (p % 4 == 1 ? 1 : -1);
}

/// A fundamental D as a product of prime discriminants.
struct FactoredD {
  uint64_t size = 0;   ///< |D|, below 2^50.
  uint64_t large = 1;  ///< Its prime that is not in the table, or 1.
  uint32_t count = 0;
  std::array<uint32_t, 13> small{};  ///< Places in the table.
};

struct RootOfD {
  uint64_t size;
  Integer root;  ///< Of D, modulo q.
};

/// For one prime q > 3, and a table of prime discriminants that are squares modulo q. Its members
/// may be called from several threads.
class FieldKernel {
 public:
  virtual ~FieldKernel() = default;
  /// Every D of the list for which 4q = t^2 - v^2 D has a solution, and a few more. Throws
  /// Cancelled.
  [[nodiscard]] virtual std::vector<RootOfD> solvable(std::span<const FactoredD> list,
                                                      const std::stop_token& stop) const = 0;
};

/// X^2 - Delta v^2 = N, for some Delta > N^2 that is no square, and below 2^63.
struct PellStart {
  double root;  ///< floor(sqrt(Delta)).
  double rest;  ///< Delta less its square.
};

struct ScanKernels {
  /// Throws Cancelled.
  std::unique_ptr<FieldKernel> (*field_kernel)(const Integer& q, std::span<const int64_t> table,
                                               const std::stop_token& stop);
  /// The places of the equations that may have a solution with 0 < X < 2^bits, where bits < 1900.
  std::vector<size_t> (*pell_solvable)(std::span<const PellStart> list, int64_t N, unsigned bits);

  template <Backend kBackend>
  static ScanKernels compiled_for();
};

}  // namespace cmcrt
