#include "common/modular/cusp_value.h"

#include <mpfr.h>

#include <cmath>
#include <numbers>

namespace cmcrt {

class CuspValues::Real {
 public:
  explicit Real(mpfr_prec_t bits) { mpfr_init2(&value_, bits); }
  Real(const Real&) = delete;
  Real& operator=(const Real&) = delete;
  ~Real() { mpfr_clear(&value_); }
  operator mpfr_ptr() { return &value_; }

 private:
  __mpfr_struct value_{};
};

CuspValues::CuspValues(int64_t D, int64_t A, size_t fraction_bits) : A_(A) {
  constexpr long kGuardBits = 48;  // The exponent is below 2^31, and costs that many.
  const double nats =
      std::numbers::pi * std::sqrt(static_cast<double>(-D)) / static_cast<double>(A);
  bits_ =
      static_cast<long>(nats / std::numbers::ln2) + static_cast<long>(fraction_bits) + kGuardBits;
  Real& size = *(size_ = std::make_unique<Real>(bits_));
  Real pi(bits_);
  mpfr_const_pi(pi, MPFR_RNDN);
  mpfr_sqrt_ui(size, -D, MPFR_RNDN);
  mpfr_mul(size, size, pi, MPFR_RNDN);
  mpfr_div_si(size, size, A, MPFR_RNDN);
  mpfr_exp(size, size, MPFR_RNDN);
  mpfr_mul_2ui(size, size, fraction_bits, MPFR_RNDN);
}

CuspValues::~CuspValues() = default;

std::pair<Integer, Integer> CuspValues::at(int64_t B) const {
  Real angle(bits_), cosine(bits_), sine(bits_);
  // On an axis MPFR would work at twice the precision, to round a part that is 0.
  const int64_t quarters = 2 * B % A_ == 0 ? 2 * B / A_ & 3 : -1;
  if (quarters >= 0) {
    mpfr_set_si(cosine, quarters % 2 == 0 ? 1 - quarters : 0, MPFR_RNDN);
    mpfr_set_si(sine, quarters % 2 == 0 ? 0 : 2 - quarters, MPFR_RNDN);
  } else {
    mpfr_const_pi(angle, MPFR_RNDN);
    mpfr_mul_si(angle, angle, B % (2 * A_), MPFR_RNDN);
    mpfr_div_si(angle, angle, A_, MPFR_RNDN);
    mpfr_sin_cos(sine, cosine, angle, MPFR_RNDN);
  }
  const auto rounded = [&](Real& factor) {
    mpfr_mul(factor, factor, *size_, MPFR_RNDN);
    Integer part;
    mpfr_get_z(part.get_mpz_t(), factor, MPFR_RNDN);
    return part;
  };
  return {rounded(cosine), rounded(sine)};
}

void CuspValues::free_constants() { mpfr_free_cache(); }

}  // namespace cmcrt
