// The counts follow the kernels' loops, and the other numbers are set by BM_Primes in
// bench/kernels.cpp.
#include "coordinator/planner/power_model.h"

#include <algorithm>
#include <bit>

#include "common/crt/multiples.h"
#include "common/work/lift.h"
#include "coordinator/choice/galois_group.h"
#include "coordinator/choice/repeatable_math.h"
#include "coordinator/crt/crt.h"
#include "coordinator/planner/unit_costs.h"

namespace cmcrt {
namespace {

// Halves of a product of digits, unless another unit is given.

/// To take a digit off a narrow column; and to enter and leave a loop over digits. Up to
/// kMostUnrolledDigits have loops of their own, which cost less.
constexpr double kNarrowDigit = 8, kLoop = 5, kUnrolledLoop = 0.8, kMostUnrolledDigits = 3;

// A step of the lift: Phi_ell at one value, and then its root.

/// Weber's Phi has two terms beyond its sparse ones, and each term needs this many powers at most.
constexpr double kOuterTerms = 2, kPowersPerTerm = 1.5;
/// The mean length of a coefficient in digits: the first, and the second times that of the longest.
constexpr double kLeastLength = 0.5, kMeanLength = 0.8;
/// A coefficient times a digit: if the two have under kSmallTermBits, and otherwise.
constexpr double kSmallTermBits = 51, kSmallProduct = 1.2, kProduct = 2.2;
/// A long coefficient meets so many more digits than the triangle below p^k has.
constexpr double kTriangleEdge = 1.5;
/// For each digit, beside taking it off its column: of a coefficient, and of a power of the root.
constexpr double kCoefficientDigit = 3, kPowerDigit = 14;
/// For each pair of digits: in a power of the root, and in the polynomial's value there.
constexpr double kPowerPair = 0.8, kValuePair = 1.1;
/// Each digit of the root takes this many digits off columns, and the second number besides.
constexpr double kRootColumns = 3, kRootDigit = 20;
/// Modulo p alone: for each term, and for each degree.
constexpr double kFirstTerm = 3.5, kFirstDegree = 45;
/// The counts above are high by this factor.
constexpr double kStepScale = 0.92;
/// Past kCachedDigits, a step leaves the first cache, and slows by one part for each kCacheRamp.
constexpr double kCachedDigits = 100, kCacheRamp = 600, kMostCacheLoss = 0.4;

/// The inversion that begins a path, for each bit of p.
constexpr double kInversionBit = 40;
/// Seconds to set up a round of Newton's method, and nanoseconds to load a coefficient of Phi.
constexpr double kRoundSeconds = 3e-6, kLoadNanos = 10;
/// Lifting a streamed orbit again, in steps for each value.
constexpr double kSecondLift = 1.3;

// The orbits' products.

/// A dot product: each pair of digits twice over, and beside each digit of the result. Then in
/// loops: for each term, and for the whole.
constexpr double kDotPair = 1.05, kDotDigit = 2, kTermLoops = 0.5, kDotLoops = 4;
/// A linear factor, for each digit; and a value that is not lifted, or a digit's part in a trace.
constexpr double kLinearDigit = 5, kUnliftedValue = 15, kTraceDigit = 4;
/// A product takes so many times its length in transforms, and a value costs the second in each
/// layer. Past kCachedLayers, each further layer adds kLayerLoss to that.
constexpr double kTransforms = 1.5, kLayer = 3.6, kCachedLayers = 11, kLayerLoss = 0.25;
/// Past 2^kLastCacheLog values, each doubling adds so much waiting; set by bench/projection.cpp.
constexpr double kLastCacheLog = 17, kMemoryLoss = 0.4;
/// Beside the transforms of a value: for each prime, and on the way back for each digit.
constexpr double kResidue = 30, kRecoveredDigit = 18;

// Nanoseconds for each digit: to go through memory, and to be stored as a result.
constexpr double kHeldNanos = 0.6, kStoredNanos = 1.2;

// The CRT sums, in nanoseconds.

/// For each residue: in all, and for each digit. And for each digit of a prime's set-up.
constexpr double kResidueNanos = 1, kDigitNanos = 0.5, kSetUpNanos = 1000;
/// For each word of a sum: on limbs in all and for each factor, or else for each factor.
constexpr double kLimbNanos = 0.15, kLimbFactorNanos = 0.05, kWordFactorNanos = 0.3;
/// The words that a sum over Z is priced at, and those of a sum that no factor reaches.
constexpr size_t kWordsOverZ = 6, kUntouchedWords = 4;

/// A level of higher degree copies what it is given.
constexpr uint32_t kHighestDegreeInPlace = 13;
constexpr unsigned kLeastTaskPrimes = 4;

}  // namespace

PowerModel::PowerModel(Backend backend, double prime_bits, const Plan& plan)
    : plan_(plan),
      bits_(prime_bits),
      k_(plan.lift.power),
      traits_(traits_for(backend, prime_bits)) {
  const unsigned terms = lift_column_terms(plan, 0);
  const bool is_wide = prime_bits + lg(std::max(kUsualTerms, terms)) >= traits_.narrow_column_bits;
  lazy_half_ = traits_.narrow.half * kSecondsPerNano;
  half_ = is_wide ? traits_.wide_column_half * kSecondsPerNano : lazy_half_;
  digit_ = is_wide ? traits_.wide_digit_halves : kNarrowDigit;
}

double PowerModel::step(uint32_t ell, double digits) const {
  const double n = modular_degree(plan_.invariant, ell);
  const double terms = plan_.invariant.is_weber() ? n * n / kWeberSparsity + kOuterTerms : n * n;
  const double decompositions = std::min(n, terms),
               powers = std::min(n - 1, kPowersPerTerm * terms);
  const double coefficient_bits = kPhiHeight * (n - 1) * lg(n - 1) / height_factor(plan_.invariant);
  // A large coefficient has several digits, and each meets fewer of the power's.
  const double length = std::min(digits, kLeastLength + kMeanLength * coefficient_bits / bits_);
  const double products =
      coefficient_bits + bits_ < kSmallTermBits
          ? kSmallProduct * digits
          : kProduct * std::max(1.0, length) * (digits + kTriangleEdge - length / 2);
  const double evaluation =
      terms * products + decompositions * digits * (digit_ + kCoefficientDigit);
  const double root = digits * (powers * (kPowerPair * digits + digit_ + kPowerDigit + kLoop) +
                                decompositions * (kValuePair * digits + kCoefficientDigit + kLoop) +
                                kRootColumns * digit_ + kRootDigit);
  const double cache =
      1 + std::clamp((n * digits - kCachedDigits) / kCacheRamp, 0.0, kMostCacheLoss);
  return (kStepScale * cache * (evaluation + root) + kFirstTerm * terms + kFirstDegree * n) * half_;
}

double PowerModel::loop_step(uint32_t ell) const {
  double seconds = 0;
  for (uint32_t digits = plan_.lift.power; digits > 1; digits = (digits + 1) / 2)
    seconds += 2 * step(ell, digits);
  return seconds;
}

double PowerModel::pass() const {
  const Lift& lift = plan_.lift;
  const auto linked = std::span(lift.generators).first(plan_.linked_generators());
  auto paths = static_cast<double>(plan_.degree());
  double seconds = 0, loop = kRoundSeconds * lg(2 * k_);
  for (size_t g = 0; g < linked.size(); ++g) {
    const auto [ell, steps] = std::pair(linked[g].ell, linked[g].steps);
    paths /= steps;
    // A path takes both ways together, and begins with the powers of its seed and an inversion.
    seconds += paths * ((steps - steps % 2 + 1) * step(ell, k_) + kInversionBit * bits_ * half_);
    const double degree = modular_degree(plan_.invariant, ell);
    seconds += degree * degree * kLoadNanos * kSecondsPerNano;
    loop += lift.loop[g] * loop_step(ell);
  }
  return linked.empty() ? 0 : seconds + paths * loop;
}

double PowerModel::dot(double terms) const {
  const double loops = k_ > kMostUnrolledDigits ? kLoop : kUnrolledLoop;
  return terms * (kDotPair * k_ * (k_ + 1) + kTermLoops * loops) + k_ * (digit_ + kDotDigit) +
         kDotLoops * loops;
}

double PowerModel::from_roots(uint64_t n) const {
  if (n == 1) return kLinearDigit * k_;
  const uint64_t na = first_factor_degree(n), nb = n - na;
  const double below = na == nb ? 2 * from_roots(na) : from_roots(na) + from_roots(nb);
  const auto size = static_cast<double>(n);
  if (n < least_transform_degree(plan_.lift.power))
    return below + size * dot(static_cast<double>(na * nb) / size);
  const auto primes = static_cast<double>(transform_prime_count(
      static_cast<uint64_t>(two_to(bits_)), plan_.lift.power, n, traits_.transform_bits));
  const double butterflies =
      kTransforms * lg(size) * (kLayer + std::max(0.0, lg(size) - kCachedLayers) * kLayerLoss);
  const double memory = 1 + kMemoryLoss * std::max(0.0, lg(size * traits_.lanes) - kLastCacheLog);
  const double lazy =
      memory * primes * (butterflies + kProduct * k_ + kResidue) * lazy_half_ / half_;
  return below + size * (lazy + k_ * (kProduct * (primes + 1) + kRecoveredDigit));
}

double PowerModel::decomposition(std::span<const uint32_t> levels) const {
  const double r = levels.front();
  if (levels.size() == 1) return from_roots(levels.front());
  const auto length = static_cast<double>(decomposition_length(levels.subspan(1)));
  return r * decomposition(levels.subspan(1)) + from_roots(levels.front()) + r * (r - 1) * dot(1) +
         length * ((r - 1) * dot(r) + k_ * (r + digit_));
}

PhaseSeconds PowerModel::stage(Stage stage, size_t q_bits) const {
  const std::span<const uint32_t> above = plan_.levels_of(Stage::kOrbitTraces);
  const auto top = static_cast<double>(plan_.subfield_degree());
  const auto m = static_cast<double>(plan_.orbit_count()), h = static_cast<double>(plan_.degree());
  const auto residues = static_cast<double>(plan_.residue_count(stage));
  PhaseSeconds cost;
  cost[Phase::kLift] = pass();
  double halves = h * (k_ == 1 ? kUnliftedValue : 0);
  if (k_ > 1 && m > 1) cost[Phase::kLift] += h * k_ * kTraceDigit * half_;
  if (stage == Stage::kOrbitTraces) {
    halves += top * decomposition(above) + (top > 1 ? top * residues * dot(1) : 0);
  } else if (stage == Stage::kOrbitPolynomial) {
    halves += m * decomposition(plan_.levels_of(stage));
    for (const uint32_t r : above) halves += 2 * m * r * dot(1);
    if (m > 1) halves += m * (residues * dot(1) + static_cast<double>(q_bits) * k_ / top);
    if (k_ > 1) {
      const auto held = static_cast<double>(orbits_held(plan_));
      cost[Phase::kLift] +=
          h * (1 - held / m) * kSecondLift * step(plan_.lift.generators[0].ell, k_);
      cost[Phase::kLift] += h * held / m * k_ * kHeldNanos * kSecondsPerNano;
    }
  }
  cost[Phase::kProducts] = halves * half_ + residues * k_ * kStoredNanos * kSecondsPerNano;
  const CrtShape shape{1, plan_.lift.power, static_cast<size_t>(bits_) + 1};
  const auto words = static_cast<double>(
      q_bits == 0 ? kWordsOverZ : crt_record_words(shape, Integer(1) << (q_bits - 1)));
  const bool on_limbs = traits_.sums_on_limbs && q_bits != 0;
  const double factors =
      2 * bits_ < (on_limbs ? traits_.limb_bits : kFastWordFactorBits) && q_bits != 0
          ? std::ceil(k_ / 2)
          : k_;
  const double each = on_limbs ? words * (kLimbNanos + kLimbFactorNanos * factors)
                               : kWordFactorNanos * factors * (words - kUntouchedWords);
  cost[Phase::kCrt] =
      (residues * (kResidueNanos + kDigitNanos * k_ + each) + kSetUpNanos * k_) * kSecondsPerNano;
  return cost;
}

uint64_t PowerModel::thread_bytes() const {
  const uint64_t k = plan_.lift.power, widest = std::ranges::max(plan_.tower);
  const uint64_t decomposition = plan_.longest_decomposition();
  // The result, what the task returns, the decomposition in hand, and a copy for a level of high
  // degree.
  const auto is_high = [](uint32_t r) { return r > kHighestDegreeInPlace; };
  const uint64_t decompositions =
      (plan_.split > 0 ? 3 : 2) +
      (std::any_of(plan_.tower.begin(), plan_.tower.end() - 1, is_high) ? 1 : 0);
  uint64_t elements = orbits_held(plan_) * plan_.subgroup_order() + decompositions * decomposition +
                      4 * plan_.orbit_count();
  for (size_t g = 1; g < plan_.linked_generators(); ++g) elements += plan_.lift.generators[g].steps;
  uint64_t entries = plan_.degree() + k * elements, twiddles = 0;
  if (widest >= least_transform_degree(k)) {
    const uint64_t primes = transform_prime_count(static_cast<uint64_t>(two_to(bits_)), k, widest,
                                                  traits_.transform_bits);
    entries += (primes + 1) * std::bit_ceil(widest);
    twiddles = primes * std::bit_ceil(widest);
  }
  return sizeof(uint64_t) *
         (traits_.lanes * entries + twiddles +
          (traits_.lanes < kLeastTaskPrimes ? (kLeastTaskPrimes - 1) * k * decomposition : 0));
}

}  // namespace cmcrt
