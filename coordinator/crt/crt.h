// Recovers many integers from their residues, which arrive one prime at a time and in any order.
// The product M of the primes is made much larger than the integers, so that a wrong residue, or a
// height bound that is too low, shows in every integer that it touches.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <stop_token>
#include <vector>

#include "common/arith/integer.h"

namespace cmcrt {

/// Each integer must be below 2^-kSpareBits M. To remove one wrong prime p, M needs lg p more.
inline constexpr unsigned kSpareBits = 64;

class Crt {
 public:
  /// The residues of all the integers at one prime.
  struct Column {
    size_t index;
    const uint64_t* residues;
  };

  struct Recovery {
    std::vector<Integer> values;
    std::optional<size_t> wrong_prime;
  };

  virtual ~Crt() = default;

  /// The words of the sums for each integer. They begin as 0.
  [[nodiscard]] virtual size_t record_words() const = 0;
  virtual void add(std::span<uint64_t> sums, std::span<const Column> columns) const = 0;
  /// The integers, once every prime has been added; nullopt if they fail the check. Throws
  /// Cancelled.
  [[nodiscard]] virtual std::optional<Recovery> recover(std::span<const uint64_t> sums,
                                                        const std::stop_token& stop) const = 0;

 protected:
  /// Level 0 holds the leaves, and each later level the products of pairs, up to one.
  using ProductTree = std::vector<std::vector<Integer>>;
  static ProductTree product_tree(std::vector<Integer> leaves);
  /// 1 / (M / p) mod p for each leaf p.
  static std::vector<uint64_t> cofactor_inverses(ProductTree tree);
};

/// Modulo q > 1, which must be prime to the primes, or over Z if q is 0. Requires fewer than 2^31
/// distinct primes below 2^62.
std::shared_ptr<const Crt> make_crt(std::vector<uint64_t> primes, const Integer& q);

/// The record_words of such a Crt.
size_t crt_record_words(size_t prime_count, const Integer& q);

}  // namespace cmcrt
