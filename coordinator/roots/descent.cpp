#include "coordinator/roots/descent.h"

#include "common/modular/modular_polynomial.h"

namespace cmcrt {
namespace {

Integer evaluate(const BigPolynomial& f, const Integer& x, const Integer& q) {
  Integer sum;
  for (size_t i = f.size(); i-- > 0;) sum = residue(sum * x + f[i], q);
  return sum;
}

/// The quotient of f by X - x.
BigPolynomial deflate(BigPolynomial f, const Integer& x, const Integer& q) {
  for (size_t i = f.size() - 1; i-- > 1;) f[i] = (f[i] + f[i + 1] * x) % q;
  f.erase(f.begin());
  return f;
}

Integer inverse(const Integer& x, const Integer& q) {
  Integer result;
  if (mpz_invert(result.get_mpz_t(), x.get_mpz_t(), q.get_mpz_t()) == 0) throw NoRoot();
  return result;
}

BigPolynomial leading_polynomial(const std::vector<Integer>& row, size_t degree) {
  BigPolynomial f(row.begin(), row.begin() + static_cast<ptrdiff_t>(degree));
  f.emplace_back(1);
  return f;
}

}  // namespace

Integer Descent::root(BigPolynomial f) {
  if (auto x = finder_.root(std::move(f))) return *std::move(x);
  throw NoRoot();
}

std::vector<Integer> Descent::step_down(std::vector<Integer>& row, size_t degree) {
  const BigPolynomial V = leading_polynomial(row, degree);
  Integer y;
  Integer derivative;
  for (BigPolynomial rest = V; derivative == 0; rest = deflate(std::move(rest), y, q_)) {
    if (rest.size() == 1) throw NoSimpleRoot();
    y = root(rest);
    derivative = evaluate(deflate(V, y, q_), y, q_);
  }
  std::vector<Integer> powers{inverse(derivative, q_)};
  while (powers.size() < degree) powers.emplace_back(powers.back() * y % q_);

  std::vector<Integer> below(row.size() / degree - 1);
  for (size_t k = 0; k < below.size(); ++k) {
    for (size_t e = 0; e < degree; ++e) below[k] += powers[e] * row[degree + e * below.size() + k];
    below[k] %= q_;
  }
  row = std::move(below);
  return powers;
}

std::vector<Integer> Descent::weights(std::vector<Integer> row, std::span<const uint32_t> levels) {
  std::vector<Integer> products{1};
  for (const uint32_t degree : levels) {
    const std::vector<Integer> powers = step_down(row, degree);
    std::vector<Integer> next;
    next.reserve(products.size() * degree);
    for (const Integer& product : products) {
      for (const Integer& power : powers) next.emplace_back(product * power % q_);
    }
    products = std::move(next);
  }
  return products;
}

Integer Descent::value(std::vector<Integer> row, std::span<const uint32_t> levels) {
  for (const uint32_t degree : levels.first(levels.size() - 1)) step_down(row, degree);
  return root(leading_polynomial(row, levels.back()));
}

Integer Descent::j_invariant(Invariant invariant, const Integer& value) {
  const auto Psi = j_relation(invariant, backend_);
  BigPolynomial f(Psi->front().size());
  for (size_t i = Psi->size(); i-- > 0;) {
    for (size_t k = 0; k < f.size(); ++k) f[k] = residue(f[k] * value + (*Psi)[i][k], q_);
  }
  const Integer scale = inverse(f.back(), q_);
  for (Integer& coefficient : f) coefficient = coefficient * scale % q_;
  return root(std::move(f));
}

}  // namespace cmcrt
