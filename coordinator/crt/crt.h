// Recovers many integers from their residues, which arrive one prime at a time and in any order.
// The product M of the moduli is made much larger than the integers, so that a wrong residue, or a
// height bound that is too low, shows in every integer that it touches.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <stop_token>
#include <vector>

#include "common/arith/integer.h"
#include "common/lanes/backend.h"

namespace cmcrt {

/// Each integer must be below 2^-kSpareBits M. To remove one wrong modulus m, M needs lg m more.
inline constexpr unsigned kSpareBits = 64;

/// What the layout of the sums depends on.
struct CrtShape {
  size_t count;       ///< Of the moduli.
  size_t power;       ///< k.
  size_t prime_bits;  ///< Of the largest prime.
};

/// The k-th powers of fewer than 2^31 distinct primes below 2^62.
struct CrtModuli {
  std::vector<uint64_t> primes;
  uint32_t power = 1;

  Integer operator[](size_t index) const { return integer_power(primes[index], power); }
  [[nodiscard]] std::vector<Integer> all() const;
  [[nodiscard]] CrtShape shape() const;
};

class Crt {
 public:
  /// The residues of all the integers at one prime, each as its k digits in base p, lowest first.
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
  virtual void add(std::span<uint64_t> sums, std::span<const Column> columns,
                   Backend backend) const = 0;
  /// The integers, once every prime has been added; nullopt if they fail the check. Throws
  /// Cancelled.
  [[nodiscard]] virtual std::optional<Recovery> recover(std::span<const uint64_t> sums,
                                                        const std::stop_token& stop) const = 0;
  /// Rewrites the sums of `count` integers as state format 1 had them, where the power was 1. False
  /// if their size is wrong.
  virtual bool upgrade_format_1(std::vector<uint64_t>& sums, size_t count) const = 0;

 protected:
  /// Level 0 holds the leaves, and each later level the products of pairs, up to one.
  using ProductTree = std::vector<std::vector<Integer>>;
  static ProductTree product_tree(std::vector<Integer> leaves);
  /// 1 / (M / m) mod m for each leaf m.
  static std::vector<Integer> cofactor_inverses(ProductTree tree);
};

/// Modulo q > 1, which must be prime to the primes, or over Z if q is 0.
std::shared_ptr<const Crt> make_crt(CrtModuli moduli, const Integer& q);
/// Its case over Z, in integer_crt.cpp.
std::shared_ptr<const Crt> make_integer_crt(CrtModuli moduli);

/// The record_words of such a Crt.
size_t crt_record_words(const CrtShape& shape, const Integer& q);

}  // namespace cmcrt
