#include "curves/twist.h"

#include <algorithm>
#include <stdexcept>

#include "common/arith/big_field.h"
#include "curves/order.h"

namespace cmcrt {
namespace {

/// The first c, of 1 and then F.listed, for which y^2 = x^3 + c (of six twists) or y^2 = x^3 + cx
/// (of four) has the trace. Modulo p the trace is the norm of the Hasse invariant, which is
/// proportional to c^((q - 1) / twists); and the traces differ mod p, as their quotients are the
/// distinct roots of unity.
FieldElement first_coefficient(const FiniteField& F, const std::vector<Integer>& traces,
                               const Integer& trace, const std::stop_token& stop) {
  const size_t twists = traces.size();
  // For c = 1 the first curve is the only one whose order 6 divides, and the second has a trace of
  // 2 mod 8, by Gauss.
  const auto untwisted = std::ranges::find_if(traces, [&](const Integer& t) {
    return twists == 6 ? residue(F.size() + 1 - t, 6) == 0 : residue(t, 8) == 2;
  });
  const FieldElement character = F(trace) / F(traces.at(untwisted - traces.begin()));
  if (character == F(1)) return F(1);
  const bool is_square = character.power(twists / 2) == F(1);
  for (uint64_t i = 0; i < F.size(); ++i) {
    throw_if_stopped(stop);
    FieldElement c = F.listed(i);
    if (c.is_square() == is_square && c.power((F.size() - 1) / twists) == character) return c;
  }
  throw std::logic_error("no twist has a trace that solves the norm equation");
}

/// For q = p^e with e even, where j = 0 and 1728 may have supersingular twists of further traces.
std::vector<Equation> supersingular_twists(const FiniteField& F, const Equation& E,
                                           const Integer& trace, const std::stop_token& stop) {
  const Integer root = sqrt(F.size());
  const unsigned twists = E.a.is_zero() ? 6 : E.b.is_zero() ? 4 : 2;
  // The twists are the powers of any c that is neither a square nor, for six of them, a cube.
  FieldElement c = F.first_non_square();
  for (uint64_t i = 0; twists == 6 && (c.is_square() || c.power((F.size() - 1) / 3) == F(1)); ++i)
    c = F.listed(i);
  std::vector<Equation> found;
  for (unsigned k = 0; k < twists; ++k) {
    const FieldElement d = c.power(k);
    const Equation twist = twists == 2 ? E.scaled(d) : Equation{E.a * d, E.b * d};
    if (trace_among(F, twist, {-2 * root, -root, 0, root, 2 * root}, stop) == trace)
      found.push_back(twist);
  }
  return found;
}

}  // namespace

std::vector<Equation> equations_with_trace(const FiniteField& F, const FieldElement& j,
                                           const Integer& trace, const std::stop_token& stop) {
  Equation E = equation_of(F, j);
  if (is_supersingular(F, trace) && exact_square_root(F.size()))
    return supersingular_twists(F, E, trace, stop);
  const std::vector<Integer> traces = twist_traces(F, E, trace);
  if (trace != 0 && (E.a.is_zero() || E.b.is_zero())) {
    if (traces.size() == 2) return {};  // The trace is not of the CM field of this j.
    (E.a.is_zero() ? E.b : E.a) = first_coefficient(F, traces, trace, stop);
    return has_trace(F, E, trace, stop) ? std::vector{E} : std::vector<Equation>();
  }
  const std::optional<Integer> own = trace_among(F, E, traces, stop);
  if (!own) return {};
  const FieldElement d = F.first_non_square();
  if (trace == 0) return {E, E.b.is_zero() ? Equation{d, F(0)} : E.scaled(d)};
  return {*own == trace ? E : E.scaled(d)};
}

}  // namespace cmcrt
