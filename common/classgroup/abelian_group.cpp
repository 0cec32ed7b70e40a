#include "common/classgroup/abelian_group.h"

#include <algorithm>
#include <numeric>

#include "common/arith/word.h"

namespace cmcrt {
namespace {

using Matrix = std::vector<std::vector<uint64_t>>;

/// Column `to` -= k * column `from`, modulo m < 2^31.
void subtract_column(Matrix& rows, size_t to, size_t from, uint64_t k, uint64_t m) {
  for (auto& row : rows) row[to] = (row[to] + (m - k) * row[from]) % m;
}

/// Appends the cyclic factors of Z^k / (relations, m), for a prime power m: a Smith form, made
/// easy because an entry of least valuation divides all the others.
void append_primary_part(Matrix relations, uint64_t m, std::vector<uint32_t>& orders,
                         std::vector<Element>& images) {
  const size_t k = images.size();
  Matrix coordinates(k, std::vector<uint64_t>(k));
  for (size_t i = 0; i < k; ++i) coordinates[i][i] = 1;
  std::vector<size_t> columns(k);
  std::iota(columns.begin(), columns.end(), 0);
  while (!columns.empty()) {
    uint64_t order = m;
    size_t pivot_row = 0;
    size_t pivot = columns.front();
    for (size_t r = 0; r < relations.size(); ++r) {
      for (const size_t c : columns) {
        const uint64_t divisor = std::gcd(relations[r][c], m);
        if (divisor >= order) continue;
        order = divisor;
        pivot_row = r;
        pivot = c;
      }
    }
    std::erase(columns, pivot);
    if (order < m) {
      const uint64_t unit = inverse_mod(relations[pivot_row][pivot] / order, m);
      for (const size_t c : columns) {
        const uint64_t times = relations[pivot_row][c] / order * unit % m;
        subtract_column(relations, c, pivot, times, m);
        subtract_column(coordinates, c, pivot, times, m);
      }
    }
    if (order == 1) continue;
    orders.push_back(order);
    for (size_t i = 0; i < k; ++i) images[i].push_back(coordinates[i][pivot] % order);
  }
}

}  // namespace

uint64_t AbelianGroup::order() const {
  return std::accumulate(orders_.begin(), orders_.end(), uint64_t{1}, std::multiplies<>());
}

Element AbelianGroup::multiple(const Element& x, int64_t k) const {
  Element result(x.size());
  for (size_t i = 0; i < x.size(); ++i) {
    result[i] = signed_residue(k, orders_[i]) * x[i] % orders_[i];
  }
  return result;
}

std::vector<Element> AbelianGroup::elements() const {
  std::vector<Element> all(order(), zero());
  for (size_t number = 0; number < all.size(); ++number) {
    for (size_t i = orders_.size(), rest = number; i-- > 0; rest /= orders_[i])
      all[number][i] = rest % orders_[i];
  }
  return all;
}

std::vector<InvariantFactor> AbelianGroup::invariant_factors() const {
  std::vector<InvariantFactor> factors;
  for (size_t i = orders_.size(), position = 0; i-- > 0; ++position) {
    CMCRT_REQUIRE(factor(orders_[i]).size() == 1);
    if (position > 0 && std::gcd(orders_[i], orders_[i + 1]) == 1) position = 0;  // The next prime.
    if (position == factors.size()) factors.emplace_back();
    factors[position].order *= orders_[i];
    factors[position].axes.push_back(i);
  }
  return factors;
}

uint64_t AbelianGroup::span_order(std::span<const Element> elements) const {
  std::vector<Element> rows(elements.begin(), elements.end());
  uint64_t result = 1;
  for (size_t c = 0; c < orders_.size(); ++c) {
    // Euclid's algorithm on coordinate c leaves one row that is not 0 there.
    Element pivot = zero();
    for (Element& row : rows) {
      while (row[c] != 0) {
        add(pivot, multiple(row, -int64_t{pivot[c] / row[c]}));
        std::swap(pivot, row);
      }
    }
    const uint32_t order = orders_[c] / std::gcd(orders_[c], pivot[c]);
    result *= order;
    rows.push_back(multiple(pivot, order));
  }
  return result;
}

std::vector<uint32_t> AbelianGroup::box(std::span<const Element> steps,
                                        std::span<const uint32_t> counts) const {
  std::vector<uint32_t> codes(
      std::accumulate(counts.begin(), counts.end(), size_t{1}, std::multiplies<>()));
  std::vector<Element> rewinds;
  rewinds.reserve(steps.size());
  for (size_t i = 0; i < steps.size(); ++i) {
    rewinds.push_back(multiple(steps[i], 1 - int64_t{counts[i]}));
  }
  std::vector<uint32_t> digits(steps.size());
  Element x = zero();
  for (uint32_t& entry : codes) {
    entry = code(x);
    for (size_t i = steps.size(); i-- > 0;) {
      if (++digits[i] < counts[i]) {
        add(x, steps[i]);
        break;
      }
      digits[i] = 0;
      add(x, rewinds[i]);
    }
  }
  return codes;
}

Element Quotient::image(std::span<const int64_t> exponents) const {
  Element sum = group.zero();
  for (size_t i = 0; i < exponents.size(); ++i) {
    if (exponents[i] != 0) group.add(sum, group.multiple(images[i], exponents[i]));
  }
  return sum;
}

Quotient make_quotient(size_t k, const std::vector<std::vector<int64_t>>& relations,
                       uint64_t multiple) {
  CMCRT_REQUIRE(multiple >= 1 && multiple <= INT32_MAX);
  CMCRT_REQUIRE(std::ranges::all_of(relations, [k](const auto& row) { return row.size() == k; }));
  std::vector<uint32_t> orders;
  std::vector<Element> images(k);
  for (const auto& [ell, exponent] : factor(multiple)) {
    const uint64_t m = integer_power(ell, exponent).get_ui();
    Matrix rows(relations.size(), std::vector<uint64_t>(k));
    for (size_t r = 0; r < rows.size(); ++r) {
      for (size_t c = 0; c < k; ++c) rows[r][c] = signed_residue(relations[r][c], m);
    }
    append_primary_part(std::move(rows), m, orders, images);
  }
  return {AbelianGroup(std::move(orders)), std::move(images)};
}

}  // namespace cmcrt
