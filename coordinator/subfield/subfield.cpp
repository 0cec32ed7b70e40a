#include "coordinator/subfield/subfield.h"

#include <algorithm>
#include <set>

#include "coordinator/choice/repeatable_math.h"
#include "coordinator/subfield/rough_traces.h"

namespace cmcrt {
namespace {

/// A damaged plan could name a group of another shape than its D gives.
const GaloisGroup& checked(const GaloisGroup& galois, const Plan& plan) {
  if (galois.group().orders() != plan.group)
    throw UnusableSubfield("the plan does not have the class group of D");
  return galois;
}

/// A repeated root modulo the probe's prime is no fault of the worker.
std::vector<Piece> probed_pieces(std::optional<std::vector<Piece>> pieces, uint64_t p) {
  if (!pieces) throw UnusableSubfield("a piece of the subfield was not found");
  if (!roots_modulo(*pieces, p, 1))
    throw UnusableSubfield("a piece of the subfield has a repeated root at the probe's prime");
  return *std::move(pieces);
}

Label matched(std::optional<Label> label) {
  if (!label) throw ProbeMismatch();
  return *std::move(label);
}

/// From the numbering of the tower to that by code, and back.
template <class Value>
std::vector<Value> by_code(const OrbitGroup& orbits, const std::vector<Value>& values) {
  std::vector<Value> moved(values.size());
  for (size_t i = 0; i < values.size(); ++i) moved[orbits.codes()[i]] = values[i];
  return moved;
}

template <class Value>
std::vector<Value> by_tower(const OrbitGroup& orbits, const std::vector<Value>& values) {
  std::vector<Value> moved;
  moved.reserve(values.size());
  for (const uint32_t code : orbits.codes()) moved.push_back(values[code]);
  return moved;
}

}  // namespace

Subfield::Subfield(const Plan& plan, const Probe& probe, const std::stop_token& stop)
    : plan_(plan),
      classes_(plan.D, stop),
      galois_(classes_, plan.invariant),
      orbits_(plan, plan.subfield_levels),
      heights_(checked(galois_, plan), plan_, stop),
      pieces_(probed_pieces(find_pieces(galois_, orbits_, stop), probe.p)),
      label_(matched(find_label(pieces_, rough_traces(galois_, orbits_, stop),
                                rough_error_bits(plan), probe, stop))),
      multiplier_(pieces_, label_.embedding,
                  by_code(orbits_, evening_bits(heights_.decompositions(plan.subfield_levels,
                                                                        plan.tower.size()))),
                  stop) {}

std::vector<Integer> Subfield::selector(const Integer& q, Processors processors,
                                        const std::stop_token& stop) const {
  RootFinder finder(q, processors, stop);
  PieceRoots roots;
  for (Piece f : pieces_) {
    for (Integer& coefficient : f) coefficient = residue(coefficient, q);
    std::vector<Integer>& own = roots.emplace_back(finder.roots(f));
    if (own.size() + 1 != f.size())
      throw UnusableSubfield("a piece of the subfield has a repeated root modulo q");
    // Any order is one of the coordinates, up to a shift and a sign, if opposite roots are 2 apart.
    if (own.size() == 4) std::swap(own[2], own[3]);
  }
  const ModularBasis basis(pieces_, std::move(roots), q);
  const std::vector<Integer> traces = by_tower(orbits_, basis.values_of_label(label_.integers));
  const size_t chosen =
      orbits_.codes()[Descent(q, processors, stop)
                          .orbit(traces, std::span(plan_.tower).first(plan_.subfield_levels))];
  const Integer gamma = multiplier_.values(basis)[chosen];
  if (gamma == 0) throw UnusableSubfield("the multiplier of the subfield vanishes modulo q");
  std::vector<Integer> values(traces.size());
  values[chosen] = inverse_mod(gamma, q);
  return basis.coefficients(values);
}

std::array<double, 2> Subfield::choose_orbits(const Problem& problem, Processors processors,
                                              const std::stop_token& stop) {
  w_ = in_every_field(problem.fields,
                      [&](const Integer& q) { return selector(q, processors, stop); });

  // Each value of w is below q times the sum of the basis's values.
  const size_t q_bits = bit_length(problem.crt_modulus());
  const Embedding& embedding = label_.embedding;
  std::vector<double> factor_bits = multiplier_.sizes();
  const std::vector<Element> tuples = orbits_.group().elements();
  for (size_t i = 0; i < tuples.size(); ++i) {
    factor_bits[i] += static_cast<double>(q_bits) + lg(static_cast<double>(tuples.size()));
    for (size_t j = 0; j < pieces_.size(); ++j) {
      const double root = lg_size(embedding.roots[j][tuples[i][j]], embedding.bits);
      factor_bits[i] += static_cast<double>(pieces_[j].size() - 2) * std::max(0.0, root);
    }
  }
  return stage_heights(heights_, plan_, by_tower(orbits_, factor_bits), q_bits);
}

std::vector<uint64_t> Subfield::pairs(uint64_t p, uint32_t k) const {
  CMCRT_REQUIRE(!w_.empty());
  const std::optional<PieceRoots> roots = roots_modulo(pieces_, p, k);
  if (!roots) return {};
  const std::vector<Integer> traces = ModularBasis(pieces_, *roots, p).values_of_label(label());
  if (std::set(traces.begin(), traces.end()).size() != traces.size()) return {};
  const ModularBasis basis(pieces_, *roots, integer_power(p, k));
  const std::vector<Integer> gamma = multiplier_.values(basis), w = basis.values(w_);
  std::vector<uint64_t> words;
  words.reserve(traces.size() * (1 + k));
  for (size_t i = 0; i < traces.size(); ++i) {
    words.push_back(traces[i].get_ui());
    Integer rest = gamma[i] * w[i];
    for (uint32_t e = 0; e < k; ++e)
      words.push_back(mpz_fdiv_q_ui(rest.get_mpz_t(), rest.get_mpz_t(), p));
  }
  return words;
}

}  // namespace cmcrt
