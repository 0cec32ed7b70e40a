#include "coordinator/subfield/label.h"

#include <algorithm>
#include <numeric>

#include "coordinator/subfield/basis.h"

namespace cmcrt {
namespace {

constexpr size_t kCheckedBits = 24;

/// For each value of one coordinate, the sum over the others.
template <class Value>
std::vector<Value> partial_sums(const std::vector<Value>& values, size_t n, size_t step) {
  std::vector<Value> sums(n);
  for (size_t i = 0; i < values.size(); ++i) sums[i / step % n] += values[i];
  return sums;
}

/// Every order of n things.
std::vector<std::vector<size_t>> orderings(size_t n) {
  std::vector<size_t> order(n);
  std::iota(order.begin(), order.end(), 0);
  std::vector<std::vector<size_t>> all{order};
  while (std::ranges::next_permutation(order).found) all.push_back(order);
  return all;
}

template <class Value>
void reorder(std::vector<Value>& values, const std::vector<size_t>& order) {
  std::vector<Value> moved;
  moved.reserve(order.size());
  for (const size_t place : order) moved.push_back(std::move(values[place]));
  values = std::move(moved);
}

/// One piece, with the traces summed over the other coordinates, in C and modulo p^k.
struct PieceMatch {
  std::vector<FixedComplex> rough;
  std::vector<Integer> probed;
  size_t bits;        ///< After the point, of the roots in C.
  size_t error_bits;  ///< Of a sum of the rough traces times the roots.
  const Integer& modulus;

  /// Puts the roots in the order of the coordinates. In the right orders, the sum of the traces
  /// times the roots is the same integer in both rings.
  bool order(std::vector<FixedComplex>& in_C, std::vector<Integer>& at_p) const {
    const size_t n = rough.size();
    std::vector<FixedComplex> terms;
    for (size_t i = 0; i < n * n; ++i) terms.push_back(times(rough[i / n], in_C[i % n], bits));
    const std::vector<std::vector<size_t>> orders = orderings(n);
    std::vector<std::pair<size_t, size_t>> matches;
    for (size_t P = 0; P < orders.size(); ++P) {
      FixedComplex sum;
      for (size_t a = 0; a < n; ++a) sum += terms[a * n + orders[P][a]];
      if (bit_length(sum.im) > error_bits) continue;
      sum.re %= modulus;
      for (size_t Q = 0; Q < orders.size(); ++Q) {
        Integer gap = -sum.re;
        for (size_t a = 0; a < n; ++a) gap += probed[a] * at_p[orders[Q][a]];
        if (bit_length(centred(gap, modulus)) <= error_bits) matches.emplace_back(P, Q);
      }
    }
    // The roots of an even polynomial may also be negated in both rings, which does no harm.
    if (matches.size() != 2 - n % 2) return false;
    reorder(in_C, orders[matches[0].first]);
    reorder(at_p, orders[matches[0].second]);
    return true;
  }
};

}  // namespace

size_t probe_bits(size_t error_bits, size_t basis_bits) {
  return error_bits + basis_bits + kCheckedBits + 2;
}

std::optional<Label> find_label(std::span<const Piece> pieces, std::vector<FixedComplex> rough,
                                size_t error_bits, const Probe& probe,
                                const std::stop_token& stop) {
  size_t basis = 0;
  for (const Piece& f : pieces) basis += (f.size() - 2) * root_bits(f);
  const Integer modulus = integer_power(probe.p, probe.k);
  std::optional<PieceRoots> at_p = roots_modulo(pieces, probe.p, probe.k);
  if (!at_p || bit_length(modulus) < probe_bits(error_bits, basis)) return std::nullopt;

  // The multiplier needs far fewer bits, unless the traces are short.
  const size_t kept_bits = 8 * basis + 256;
  const size_t bits =
      std::max(std::ranges::max(rough, {}, &FixedComplex::length).length(), kept_bits);
  std::vector<std::vector<FixedComplex>> in_C;
  for (size_t j = 0, step = rough.size(); j < pieces.size(); ++j) {
    const size_t n = pieces[j].size() - 1;
    step /= n;
    const PieceMatch match{partial_sums(rough, n, step), partial_sums(probe.traces, n, step), bits,
                           error_bits + root_bits(pieces[j]), modulus};
    if (!match.order(in_C.emplace_back(complex_roots(pieces[j], bits, stop)), (*at_p)[j]))
      return std::nullopt;
  }

  const std::vector<FixedComplex> high =
      along_pieces(std::move(rough), pieces, [&](size_t j, std::vector<FixedComplex> line) {
        std::vector<FixedComplex> sums(line.size());
        for (size_t a = 0; a < line.size(); ++a) {
          throw_if_stopped(stop);
          for (size_t e = 0; e < line.size(); ++e)
            sums[e] += e == 0 ? line[a] : line[a] = times(line[a], in_C[j][a], bits);
        }
        return sums;
      });
  Label label{ModularBasis(pieces, *std::move(at_p), modulus).label(probe.traces), {kept_bits, {}}};
  for (size_t i = 0; i < high.size(); ++i) {
    const FixedComplex low{centred(label.integers[i] - high[i].re, modulus), high[i].im};
    if (low.length() > error_bits + basis) return std::nullopt;
    label.integers[i] = high[i].re + low.re;
  }
  for (const std::vector<FixedComplex>& roots : in_C) {
    std::vector<FixedComplex>& kept = label.embedding.roots.emplace_back();
    for (const FixedComplex& root : roots) kept.push_back(root >> (bits - kept_bits));
  }
  return label;
}

}  // namespace cmcrt
