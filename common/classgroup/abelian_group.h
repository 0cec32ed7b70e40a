// Finite abelian groups in coordinates, where the planner and the workers reason about classes
// without composing forms.
#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

namespace cmcrt {

/// One coordinate for each cyclic factor, below that factor's order.
using Element = std::vector<uint32_t>;

/// A product of cyclic factors of coprime orders.
struct InvariantFactor {
  uint64_t order = 1;
  std::vector<size_t> axes;  ///< Their positions among the coordinates.
};

/// A product of cyclic groups, written additively, of order below 2^31.
class AbelianGroup {
 public:
  explicit AbelianGroup(std::vector<uint32_t> orders) : orders_(std::move(orders)) {}

  [[nodiscard]] const std::vector<uint32_t>& orders() const { return orders_; }
  [[nodiscard]] uint64_t order() const;
  [[nodiscard]] Element zero() const { return Element(orders_.size()); }

  /// x += y.
  void add(Element& x, const Element& y) const {
    for (size_t i = 0; i < orders_.size(); ++i) {
      const uint32_t sum = x[i] + y[i];
      x[i] = sum >= orders_[i] ? sum - orders_[i] : sum;
    }
  }
  [[nodiscard]] Element multiple(const Element& x, int64_t k) const;

  /// A numbering of the elements from 0, which is the identity's, to order() - 1.
  [[nodiscard]] uint32_t code(const Element& x) const {
    uint32_t number = 0;
    for (size_t i = 0; i < orders_.size(); ++i) number = number * orders_[i] + x[i];
    return number;
  }

  /// The code of x + y, from the code of x.
  [[nodiscard]] uint32_t add_to_code(uint32_t x, const Element& y) const {
    uint32_t result = 0;
    uint32_t weight = 1;
    for (size_t i = orders_.size(); i-- > 0;) {
      const uint32_t sum = x % orders_[i] + y[i];
      x /= orders_[i];
      result += weight * (sum >= orders_[i] ? sum - orders_[i] : sum);
      weight *= orders_[i];
    }
    return result;
  }

  /// All of them, by code.
  [[nodiscard]] std::vector<Element> elements() const;

  /// Largest first. Requires factors as make_quotient arranges them.
  [[nodiscard]] std::vector<InvariantFactor> invariant_factors() const;

  /// The order of the subgroup that the elements generate.
  [[nodiscard]] uint64_t span_order(std::span<const Element> elements) const;

  /// The codes of sum(d_i * steps_i), for 0 <= d_i < counts_i, with the last d running fastest.
  [[nodiscard]] std::vector<uint32_t> box(std::span<const Element> steps,
                                          std::span<const uint32_t> counts) const;

 private:
  std::vector<uint32_t> orders_;
};

/// Z^k modulo some relations, as cyclic factors of prime power order.
struct Quotient {
  AbelianGroup group;
  std::vector<Element> images;  ///< Of the k unit vectors.

  [[nodiscard]] Element image(std::span<const int64_t> exponents) const;
};

/// Each relation has k entries. Requires a quotient whose order divides `multiple` < 2^31. The
/// factors come by increasing prime, and for one prime by increasing order.
Quotient make_quotient(size_t k, const std::vector<std::vector<int64_t>>& relations,
                       uint64_t multiple);

}  // namespace cmcrt
