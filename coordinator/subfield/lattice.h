// Small integer lattices, by FLINT.
#pragma once

#include <vector>

#include "common/arith/integer.h"

namespace cmcrt {

/// By rows. Every one here is square.
using IntegerMatrix = std::vector<std::vector<Integer>>;

IntegerMatrix identity_matrix(size_t n);

/// Another basis of the rows' lattice, which is LLL-reduced once it is multiplied by `embedding`.
/// Requires that both are invertible.
IntegerMatrix reduced_basis(const IntegerMatrix& basis, const IntegerMatrix& embedding);

/// A basis of the x for which A x is a multiple of the modulus. Requires that the modulus times the
/// inverse of A is integral; A itself is only needed modulo it.
IntegerMatrix kernel_modulo(const IntegerMatrix& A, const Integer& modulus);

Integer determinant(const IntegerMatrix& A);

}  // namespace cmcrt
