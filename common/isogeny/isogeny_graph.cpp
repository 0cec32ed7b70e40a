#include "common/isogeny/isogeny_graph.h"

#include <algorithm>
#include <utility>

#include "common/curve/equation.h"
#include "common/error.h"

#include "common/arith/flint_rational.h"

namespace cmcrt {
namespace {

std::vector<Integer> distinct_roots(const std::vector<Integer>& f, const Integer& q) {
  const Flint<fmpz_mod_ctx_struct> field(fmpz_mod_ctx_init, Fmpz(q).operator->());
  fmpz_mod_poly_t reduced;
  fmpz_mod_poly_factor_t factors;
  fmpz_mod_poly_init(reduced, field);
  fmpz_mod_poly_factor_init(factors, field);
  fmpz_mod_poly_set_fmpz_poly(reduced, FmpzPoly(f), field);
  fmpz_mod_poly_roots(factors, reduced, /*with_multiplicity=*/0, field);
  std::vector<Integer> roots(factors->num);
  for (size_t i = 0; i < roots.size(); ++i) {
    roots[i] = residue(-to_integer(factors->poly[i].coeffs), q);
  }
  fmpz_mod_poly_factor_clear(factors, field);
  fmpz_mod_poly_clear(reduced, field);
  std::ranges::sort(roots);
  return roots;
}

std::vector<Integer> distinct_roots(const FiniteField::Polynomial& f, const FiniteField& F) {
  std::vector<Integer> codes;
  for (const FieldElement& root : F.roots(f)) {
    if (codes.empty() || codes.back() != root.code()) codes.push_back(root.code());
  }
  return codes;
}

}  // namespace

std::vector<Integer> specialize(const Bivariate& F, const Integer& x, const Integer& m) {
  std::vector<Integer> f(F.front().size());
  Integer power = 1;
  for (const std::vector<Integer>& row : F) {
    if (&row != &F.front()) power = power * x % m;
    for (size_t k = 0; k < f.size(); ++k) {
      mpz_addmul(f[k].get_mpz_t(), row[k].get_mpz_t(), power.get_mpz_t());
    }
  }
  for (Integer& coefficient : f) coefficient = residue(coefficient, m);
  return f;
}

IsogenyGraph::IsogenyGraph(uint32_t ell, const FiniteField& F, std::stop_token stop)
    : F_(F), stop_(std::move(stop)), Phi_(*modular_polynomial(kJ, ell, stop_)) {
  for (std::vector<Integer>& row : Phi_) {
    for (Integer& coefficient : row) coefficient %= F_.characteristic();
  }
}

// A prime field stays with integers, which spares an allocation for each term of Phi.
std::vector<Integer> IsogenyGraph::neighbours(const Integer& j) const {
  throw_if_stopped(stop_);
  if (F_.is_prime()) return distinct_roots(specialize(Phi_, j, F_.size()), F_.size());
  return distinct_roots(specialized(F_, Phi_, F_.decode(j)), F_);
}

std::vector<Integer> IsogenyGraph::onward(const Integer& j, const Integer& previous) const {
  throw_if_stopped(stop_);
  if (F_.is_prime()) {
    const Integer& q = F_.size();
    std::vector<Integer> f = specialize(Phi_, j, q);
    for (size_t i = f.size() - 1; i-- > 1;) f[i] = (f[i + 1] * previous + f[i]) % q;
    f.erase(f.begin());
    return distinct_roots(f, q);
  }
  FiniteField::Polynomial f = specialized(F_, Phi_, F_.decode(j));
  const FieldElement root = F_.decode(previous);
  for (size_t i = f.size() - 1; i-- > 1;) f[i] = f[i + 1] * root + f[i];
  f.erase(f.begin());
  return distinct_roots(f, F_);
}

}  // namespace cmcrt
