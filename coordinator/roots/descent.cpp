#include "coordinator/roots/descent.h"

#include <algorithm>
#include <utility>

#include "common/modular/isogeny_graph.h"
#include "common/work/plan.h"
#include "curves/twist.h"

namespace cmcrt {

BigPolynomial Descent::monic_codes(const Polynomial& f) const {
  if (f.back().is_zero()) throw NoRoot();
  const FieldElement scale = F_(1) / f.back();
  BigPolynomial monic;
  for (const FieldElement& coefficient : f) monic.push_back((coefficient * scale).code());
  return monic;
}

// Prime and extension fields each have a frozen sequence of splits, so neither finder can stand in
// for the other.
FieldElement Descent::root(const Polynomial& f) {
  if (f.back().is_zero()) throw NoRoot();
  if (F_.is_prime()) {
    if (const auto x = finder_.root(monic_codes(f))) return F_(*x);
  } else if (auto x = F_.one_root(f, stop_)) {
    return *std::move(x);
  }
  throw NoRoot();
}

Descent::Polynomial Descent::leading_polynomial(const std::vector<Integer>& decomposition,
                                                size_t degree) const {
  Polynomial f;
  for (size_t i = 0; i < degree; ++i) f.push_back(F_.decode(decomposition[i]));
  f.push_back(F_(1));
  return f;
}

// The sum of weights[e] entries[e * stride]. In a prime field it needs only one reduction.
Integer Descent::combined(const std::vector<Integer>& weights, const Integer* entries,
                          size_t stride) const {
  if (F_.is_prime()) {
    Integer sum;
    for (size_t e = 0; e < weights.size(); ++e)
      mpz_addmul(sum.get_mpz_t(), weights[e].get_mpz_t(), entries[e * stride].get_mpz_t());
    return sum % F_.size();
  }
  FieldElement sum = F_(0);
  for (size_t e = 0; e < weights.size(); ++e)
    sum = sum + F_.decode(weights[e]) * F_.decode(entries[e * stride]);
  return sum.code();
}

std::pair<FieldElement, FieldElement> Descent::simple_root(const Polynomial& V) {
  FieldElement y = F_(0), derivative = F_(0);
  for (Polynomial rest = V; derivative.is_zero(); divide_at(rest, y)) {
    if (rest.size() == 1) throw NoSimpleRoot();
    y = root(rest);
    Polynomial quotient = V;
    divide_at(quotient, y);
    derivative = divide_at(quotient, y);
  }
  return {y, derivative};
}

// Replaces the decomposition by that of the sub-orbit at a simple root y of V, and returns the y^e
// / V'(y) that did it.
std::vector<Integer> Descent::step_down(std::vector<Integer>& decomposition, size_t degree) {
  const auto [y, derivative] = simple_root(leading_polynomial(decomposition, degree));
  return step_to(decomposition, degree, y, derivative);
}

std::vector<Integer> Descent::step_to(std::vector<Integer>& decomposition, size_t degree,
                                      const FieldElement& y, const FieldElement& derivative) const {
  std::vector<Integer> powers;
  for (FieldElement power = F_(1) / derivative; powers.size() < degree; power = power * y)
    powers.push_back(power.code());
  std::vector<Integer> below(decomposition.size() / degree - 1);
  for (size_t k = 0; k < below.size(); ++k)
    below[k] = combined(powers, &decomposition[degree + k], below.size());
  decomposition = std::move(below);
  return powers;
}

size_t Descent::orbit(std::span<const Integer> traces, std::span<const uint32_t> levels) {
  CMCRT_REQUIRE(F_.is_prime());
  if (levels.empty()) return 0;
  const size_t size = traces.size() / levels.front();
  std::vector<FieldElement> sums(levels.front(), F_(0));
  for (size_t i = 0; i < traces.size(); ++i) sums[i / size] = sums[i / size] + F_(traces[i]);
  Polynomial V{F_(1)};
  for (const FieldElement& y : sums) {
    V.insert(V.begin(), F_(0));
    for (size_t e = 0; e + 1 < V.size(); ++e) V[e] = V[e] - y * V[e + 1];
  }
  const size_t first = size * (std::ranges::find(sums, simple_root(V).first) - sums.begin());
  return first + orbit(traces.subspan(first, size), levels.subspan(1));
}

std::vector<Integer> Descent::weights(std::vector<Integer> decomposition,
                                      std::span<const uint32_t> levels) {
  CMCRT_REQUIRE(F_.is_prime() && decomposition.size() == decomposition_length(levels));
  for (Integer& entry : decomposition) entry %= F_.size();
  std::vector<Integer> products{1};
  for (const uint32_t degree : levels) {
    const std::vector<Integer> powers = step_down(decomposition, degree);
    for (const Integer& product : std::exchange(products, {})) {
      for (const Integer& power : powers) products.emplace_back(product * power % F_.size());
    }
  }
  return products;
}

Curve Descent::curve(std::vector<Integer> decomposition, std::span<const uint32_t> levels,
                     Invariant invariant, const Integer& trace) {
  CMCRT_REQUIRE(!levels.empty() && decomposition.size() == decomposition_length(levels));
  for (Integer& entry : decomposition) entry %= F_.characteristic();
  for (const uint32_t degree : levels.first(levels.size() - 1)) step_down(decomposition, degree);
  const FieldElement value = root(leading_polynomial(decomposition, levels.back()));
  const FieldElement j = root(FieldRelation(F_, *j_relation(invariant, backend_)).at(value));
  const std::vector<Equation> twists = equations_with_trace(F_, j, trace, stop_);
  if (twists.empty()) throw NoRoot("the curve does not have the order that it must");
  return to_curve(F_, twists.front(), trace);
}

void Descent::collect_values(const std::vector<Integer>& decomposition,
                             std::span<const uint32_t> levels, std::vector<Integer>& values) {
  const size_t degree = levels.front();
  const Polynomial V = leading_polynomial(decomposition, degree);
  const std::vector<Integer> roots = finder_.roots(monic_codes(V));
  if (levels.size() == 1) {
    values.insert(values.end(), roots.begin(), roots.end());
    return;
  }
  if (roots.size() != degree) throw NoSimpleRoot();
  for (const Integer& root : roots) {
    throw_if_stopped(stop_);
    const FieldElement y = F_(root);
    Polynomial quotient = V;
    divide_at(quotient, y);
    std::vector<Integer> below = decomposition;
    step_to(below, degree, y, divide_at(quotient, y));
    collect_values(below, levels.subspan(1), values);
  }
}

std::set<Integer> Descent::every_j(std::vector<Integer> decomposition,
                                   std::span<const uint32_t> levels, Invariant invariant,
                                   uint64_t h) {
  CMCRT_REQUIRE(F_.is_prime() && decomposition.size() == decomposition_length(levels));
  for (Integer& entry : decomposition) entry %= F_.size();
  std::vector<Integer> values;
  collect_values(decomposition, levels, values);
  const FieldRelation Psi(F_, *j_relation(invariant, backend_));
  // A value of T_N gives the j(d tau) for each d | N, so not all of the values are needed.
  std::set<Integer> found;
  for (size_t i = 0; i < values.size() && found.size() < h; ++i) {
    throw_if_stopped(stop_);
    const std::vector<Integer> own = finder_.roots(monic_codes(Psi.at(F_(values[i]))));
    found.insert(own.begin(), own.end());
  }
  if (found.size() != h) throw NoRoot("H_D does not have h roots modulo q");
  return found;
}

std::vector<Integer> in_every_field(
    std::span<const FieldRequest> fields,
    const std::function<std::vector<Integer>(const Integer&)>& modulo) {
  std::vector<Integer> joined;
  Integer done = 1;  // They are right modulo this.
  for (const auto& [q, trace] : fields) {
    if (done % q == 0) continue;
    const std::vector<Integer> own = modulo(q);
    const CrtPair join(done, q);
    joined.resize(own.size());
    for (size_t e = 0; e < own.size(); ++e) joined[e] = join(joined[e], own[e]);
    done *= q;
  }
  return joined;
}

}  // namespace cmcrt
