#include "coordinator/roots/root_finder.h"

#include <set>

#include "common/arith/big_field.h"
#include "coordinator/roots/graeffe_split.h"
#include "coordinator/roots/root_kernel.h"

#include "common/arith/flint.h"

namespace cmcrt {
namespace {

std::optional<Integer> quadratic_root(const BigPolynomial& f, const Integer& q) {
  const auto root = square_root(residue(f[1] * f[1] - 4 * f[0], q), q);
  if (!root) return std::nullopt;
  return residue((*root - f[1]) * ((q + 1) / 2), q);
}

/// The d-th roots of unity but 1, for the greatest d <= 16 that divides q - 1. One power then parts
/// the roots of a polynomial into d classes, by a gcd for each, which costs far less.
std::vector<Integer> splitting_values(const Integer& q) {
  const uint64_t d = splitting_divisor(q, 48);
  std::set<Integer> values{1};
  for (Integer g = 2; values.size() < d; ++g) {
    const Integer unity = power_mod(g, (q - 1) / d, q);
    for (Integer power = unity; power != 1; power = power * unity % q) values.insert(power);
  }
  return {std::next(values.begin()), values.end()};
}

}  // namespace

uint64_t splitting_divisor(const Integer& q, uint64_t degree) {
  uint64_t d = std::max<uint64_t>(2, std::min<uint64_t>(degree / 3, 1U << 14) & ~1U);
  while (residue(q, d) != 1) d -= 2;
  return d;
}

RootFinder::RootFinder(Integer q, Processors processors, std::stop_token stop)
    : q_(std::move(q)), processors_(processors), stop_(std::move(stop)) {}

RootFinder::~RootFinder() = default;

RootWork RootFinder::work_for(size_t degree) {
  if (degree > system_degree_) {
    const auto kernel = kernel_for<RootKernel>(processors_.backend);
    system_degree_ = std::max<size_t>(degree, 255);
    system_ = std::make_unique<ResidueSystem>(q_, power_sum_bits(system_degree_), kernel.bits,
                                              kernel.lanes);
    // Transforms are shared out by channels, so further threads would help only the reductions.
    const size_t channels = system_->size() / kernel.lanes;
    const size_t useful = std::min(2 * channels, 1 + 2 * degree * channels / kLeastSharedVectors);
    team_ = std::make_unique<Team>(std::clamp<size_t>(processors_.threads, 1, useful));
  }
  return {*system_, *team_, stop_};
}

BigPolynomial RootFinder::shifted_power(const BigPolynomial& f, uint32_t shift,
                                        const Integer& exponent) {
  CMCRT_REQUIRE(f.size() >= 3 && f.back() == 1 && shift >> kShiftBits == 0 && exponent > 0);
  const size_t n = f.size() - 1;
  if (bit_length(q_) <= kMostLaneRootBits) {
    const RootWork work = work_for(n);
    return work.system.join(kernel_for<RootKernel>(processors_.backend)
                                .power(work, {work.system.split(f), shift, exponent}));
  }
  const ModularContext context(q_);
  ModularPoly inverse(context);  // Of f reversed, as a series.
  fmpz_mod_poly_inv_series(inverse, ModularPoly(context, {f.rbegin(), f.rend()}),
                           static_cast<slong>(n + 1), context);
  ModularPoly modulus(context, f);
  ModularPoly linear(context, {shift, 1});
  ModularPoly power(context, {1});
  for (size_t bit = bit_length(exponent); bit-- > 0;) {
    throw_if_stopped(stop_);
    fmpz_mod_poly_mulmod_preinv(power, power, power, modulus, inverse, context);
    if (mpz_tstbit(exponent.get_mpz_t(), bit) == 0) continue;
    fmpz_mod_poly_mulmod(power, power, linear, modulus, context);
  }
  return power.coefficients(n);
}

BigFraction RootFinder::graeffe(const BigFraction& fraction, const Integer& exponent,
                                size_t steps) {
  const auto& [A, Q] = fraction;
  CMCRT_REQUIRE(A.size() >= 2 && Q.size() == A.size() + 1 && Q.back() == 1);
  CMCRT_REQUIRE(bit_length(exponent) <= steps && bit_length(q_) <= kMostLaneRootBits);
  const auto kernel = kernel_for<RootKernel>(processors_.backend);
  // Its sums are shorter than those of a power, which spares a quarter of the lanes at 256 bits.
  const ResidueSystem system(q_, graeffe_sum_bits(A.size()), kernel.bits, kernel.lanes);
  const ResidueFraction found = kernel.graeffe({system, work_for(A.size()).team, stop_},
                                               {system.split(A), system.split(Q)}, exponent, steps);
  BigFraction result{system.join(found.numerator), system.join(found.denominator)};
  if (A.size() % 2 != 0) {
    for (Integer& x : result.numerator) x = residue(-x, q_);
    for (Integer& x : result.denominator) x = residue(-x, q_);
  }
  return result;
}

BigPolynomial RootFinder::gcd(const BigPolynomial& f, const BigPolynomial& g) {
  CMCRT_REQUIRE(f.back() == 1 && f.size() > g.size());
  const ModularContext context(q_);
  ModularPoly result(context);
  const size_t least = traits_of(processors_.backend).least_gcd_degree;
  if (bit_length(q_) <= kMostLaneRootBits && g.size() >= least) {
    const RootWork work = work_for(g.size());
    const BigPolynomial found =
        work.system.join(kernel_for<RootKernel>(processors_.backend)
                             .gcd(work, work.system.split(f), work.system.split(g)));
    fmpz_mod_poly_make_monic(result, ModularPoly(context, found), context);
  } else {
    fmpz_mod_poly_gcd(result, ModularPoly(context, f), ModularPoly(context, g), context);
  }
  return result.coefficients();
}

BigPolynomial RootFinder::split(const BigPolynomial& f, uint32_t shift) {
  const uint64_t n = f.size() - 1, d = splitting_divisor(q_, n);
  if (bit_length(q_) <= kMostLaneRootBits &&
      graeffe_is_faster(q_, n, d, lane_count(processors_.backend) * work_for(n).team.size())) {
    if (auto part = graeffe_split(*this, f, shift, d)) return *std::move(part);
  }
  BigPolynomial power = shifted_power(f, shift, (q_ - 1) / d);
  power[0] = residue(power[0] - 1, q_);
  return gcd(f, power);
}

std::optional<Integer> RootFinder::root(BigPolynomial f) {
  CMCRT_REQUIRE(q_ > 3 && is_probable_prime(q_) && !f.empty() && f.back() == 1);
  const ModularContext context(q_);
  SeededRandom random(f.size());
  // A try fails with probability at most about 1/3, and below 1/16 for large degrees.
  for (unsigned failures = 0; f.size() > 3;) {
    const size_t n = f.size() - 1;
    if (failures == (n > 64 ? 16 : 100)) return std::nullopt;
    BigPolynomial part = split(f, static_cast<uint32_t>(random.below(1U << 12)));
    const size_t degree = part.size() - 1;
    if (degree == 0 || degree == n) {
      ++failures;
      continue;
    }
    if (2 * degree > n) {
      ModularPoly quotient(context);
      ModularPoly remainder(context);
      fmpz_mod_poly_divrem(quotient, remainder, ModularPoly(context, f), ModularPoly(context, part),
                           context);
      f = quotient.coefficients();
    } else {
      f = std::move(part);
    }
    failures = 0;
  }
  if (f.size() == 3) return quadratic_root(f, q_);
  if (f.size() == 2) return residue(-f[0], q_);
  return std::nullopt;
}

std::vector<Integer> RootFinder::roots(BigPolynomial f) {
  CMCRT_REQUIRE(q_ > 3 && !f.empty() && f.back() == 1);
  const ModularContext context(q_);
  SeededRandom random(f.size());
  const std::vector<Integer> unities = f.size() > 3 ? splitting_values(q_) : std::vector<Integer>();
  std::set<Integer> found;
  std::vector<BigPolynomial> waiting{std::move(f)};
  for (unsigned failures = 0; !waiting.empty() && failures < 100;) {
    throw_if_stopped(stop_);
    BigPolynomial& last = waiting.back();
    if (last.size() <= 3) {
      if (last.size() == 2) found.insert(residue(-last[0], q_));
      if (const auto root = last.size() == 3 ? quadratic_root(last, q_) : std::nullopt)
        found.insert({*root, residue(-last[1] - *root, q_)});
      waiting.pop_back();
      continue;
    }
    const size_t size = last.size();
    ModularPoly rest(context, last), remainder(context);
    ModularPoly power(context, shifted_power(last, static_cast<uint32_t>(random.below(1U << 12)),
                                             (q_ - 1) / (unities.size() + 1)));
    waiting.pop_back();
    for (const Integer& unity : unities) {
      const BigPolynomial whole = rest.coefficients();
      if (whole.size() <= 3) break;
      fmpz_mod_poly_rem(power, power, rest, context);
      BigPolynomial less = power.coefficients(whole.size() - 1);
      less[0] = residue(less[0] - unity, q_);
      BigPolynomial part = gcd(whole, less);
      if (part.size() == 1 || part.size() == whole.size()) continue;
      fmpz_mod_poly_divrem(rest, remainder, rest, ModularPoly(context, part), context);
      waiting.push_back(std::move(part));
    }
    waiting.push_back(rest.coefficients());
    failures = waiting.back().size() == size ? failures + 1 : 0;
  }
  return {found.begin(), found.end()};
}

}  // namespace cmcrt
