// The pieces of the subfield: one monic integer polynomial for each cyclic factor of the orbits'
// group, whose degree is that factor's order. The field of the orbits' traces is the tensor product
// of theirs.
//
// Class field theory leaves few candidates, and says how to tell them apart: a prime that splits in
// Q(sqrt D) splits completely in a piece just when its class has the coordinate 0 there. A piece
// that passed by chance could not give a label (label.h).
#pragma once

#include <functional>
#include <optional>
#include <stop_token>
#include <vector>

#include "common/work/orbit_group.h"
#include "coordinator/choice/galois_group.h"

namespace cmcrt {

/// From the constant term up to the leading 1.
using Piece = std::vector<Integer>;

/// In the order of the coordinates; nullopt if one is not found. Requires orbits that suit a
/// subfield. Throws Cancelled.
std::optional<std::vector<Piece>> find_pieces(const GaloisGroup& galois, const OrbitGroup& orbits,
                                              const std::stop_token& stop);

/// lg of a bound on the products of powers of the pieces' roots, each below its piece's degree.
/// This is quick, as it does not look for the cubic.
std::optional<size_t> basis_bits(const GaloisGroup& galois, const OrbitGroup& orbits);

// The search for a cubic is in cubic_piece.cpp.

/// A cubic that passes the test, among those of the cubic fields whose discriminant is D over a
/// square. This takes up to about |D|^(3/4) / 10^10 seconds.
std::optional<Piece> find_cubic(int64_t D, const std::function<bool(const Piece&)>& test,
                                const std::stop_token& stop);
/// lg of a bound on its roots.
size_t cubic_root_bits(int64_t D);

}  // namespace cmcrt
