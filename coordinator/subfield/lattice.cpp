#include "coordinator/subfield/lattice.h"

#include "common/arith/flint_rational.h"

namespace cmcrt {
namespace {

struct FmpzMatrix : FlintRational<fmpz_mat_struct> {
  explicit FmpzMatrix(slong n) : FlintObject(fmpz_mat_init, n, n) {}
  explicit FmpzMatrix(const IntegerMatrix& A) : FmpzMatrix(std::ssize(A)) {
    for (slong i = 0; i < std::ssize(A); ++i) {
      for (slong j = 0; j < std::ssize(A); ++j)
        fmpz_set_mpz(fmpz_mat_entry(operator->(), i, j), A[i][j].get_mpz_t());
    }
  }

  [[nodiscard]] IntegerMatrix rows() const {
    const slong n = fmpz_mat_nrows(*this);
    IntegerMatrix A(n);
    for (slong i = 0; i < n * n; ++i)
      A[i / n].push_back(to_integer(fmpz_mat_entry(operator->(), i / n, i % n)));
    return A;
  }
};

}  // namespace

IntegerMatrix identity_matrix(size_t n) {
  IntegerMatrix A(n, std::vector<Integer>(n));
  for (size_t i = 0; i < n; ++i) A[i][i] = 1;
  return A;
}

IntegerMatrix reduced_basis(const IntegerMatrix& basis, const IntegerMatrix& embedding) {
  FmpzMatrix rows(basis), embedded(std::ssize(basis)), change(identity_matrix(basis.size()));
  fmpz_mat_mul(embedded, rows, FmpzMatrix(embedding));
  fmpz_lll_t settings;
  fmpz_lll_context_init_default(settings);
  // The variant in doubles is far faster, and whatever it leaves is still a basis.
  if (fmpz_lll_d(embedded, change, settings) < 0) fmpz_lll(embedded, change, settings);
  fmpz_mat_mul(embedded, change, rows);
  return embedded.rows();
}

// They are the modulus times the dual of the lattice that the rows of A span.
IntegerMatrix kernel_modulo(const IntegerMatrix& A, const Integer& modulus) {
  if (modulus == 1) return identity_matrix(A.size());
  FmpzMatrix hermite(A), inverse(std::ssize(A));
  const Fmpz multiple(modulus);
  Fmpz denominator;
  fmpz_mat_hnf_modular_eldiv(hermite, multiple);
  fmpz_mat_inv(inverse, denominator, hermite);
  fmpz_mat_scalar_mul_fmpz(inverse, inverse, multiple);
  fmpz_mat_scalar_divexact_fmpz(inverse, inverse, denominator);
  fmpz_mat_transpose(hermite, inverse);
  return hermite.rows();
}

Integer determinant(const IntegerMatrix& A) {
  Fmpz value;
  fmpz_mat_det(value, FmpzMatrix(A));
  return to_integer(value);
}

}  // namespace cmcrt
