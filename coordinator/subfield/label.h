// The label: the orbits' trace y as an exact element of the subfield, given by the integers
// Tr(y w) for each w of the basis. The rough traces give their high bits, and the probe their low
// bits. From the label follow the traces modulo any prime.
#pragma once

#include <optional>
#include <span>
#include <stop_token>
#include <vector>

#include "coordinator/subfield/fixed_complex.h"
#include "coordinator/subfield/pieces.h"

namespace cmcrt {

/// The traces of the orbits modulo p^k, by code, up to a map x -> c + x or x -> c - x.
struct Probe {
  uint64_t p;
  uint32_t k;
  std::vector<Integer> traces;
};

/// The pieces' roots in C, by coordinate.
struct Embedding {
  size_t bits;  ///< After the point.
  std::vector<std::vector<FixedComplex>> roots;
};

struct Label {
  std::vector<Integer> integers;
  Embedding embedding;
};

/// How many bits the probe's modulus needs, for rough traces and a basis with that many.
size_t probe_bits(size_t error_bits, size_t basis_bits);

/// nullopt if the probe and the rough traces do not agree in exactly one way, with 24 bits to spare
/// in each integer. `error_bits` is from rough_error_bits. Throws Cancelled.
std::optional<Label> find_label(std::span<const Piece> pieces, std::vector<FixedComplex> rough,
                                size_t error_bits, const Probe& probe, const std::stop_token& stop);

}  // namespace cmcrt
