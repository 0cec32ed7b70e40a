// The back ends: the instruction sets that the vector kernels are compiled for, and chosen among at
// run time. Each is a row of kBackends, and a header in backends/ with its arithmetic.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "cmcrt/options.h"
#include "common/error.h"

namespace cmcrt {

/// Nanoseconds for one lane: of half a product when the multipliers are kept full, and of a whole
/// reduced product when each waits for the last.
struct ProductTime {
  double half, chained;
};

/// The narrow variant of a back end leaves sums unreduced. The wide one takes larger primes.
struct BackendTraits {
  const char* name;
  unsigned lanes;  ///< How many CRT primes it works on at once. Tasks should hold a multiple.
  bool is_built;   ///< Into this program.
  bool (*suits_processor)();

  // Sizes, in bits.
  unsigned prime_bits;          ///< A CRT prime that is not below this goes to the portable one.
  unsigned narrow_bits;         ///< A narrow prime times the terms of a sum is below this,
  unsigned narrow_column_bits;  ///< and times the terms of a column of digits below this.
  unsigned transform_bits;      ///< Of its primes for transforms.
  unsigned limb_bits;           ///< Of a limb, in numbers of several.
  bool sums_on_limbs;           ///< Whether those beat plain words for the explicit CRT's sums.

  // Costs, set by bench/kernels.cpp. They choose primes and methods, and change no answer.
  ProductTime narrow, wide;
  double wide_column_half;    ///< Nanoseconds for half a product of digits, if it is wide.
  double wide_digit_halves;   ///< Halves of that to take a digit off a column.
  unsigned least_gcd_degree;  ///< Below this degree, FLINT's gcd is faster than ours.
};

#ifdef __x86_64__
inline constexpr bool kIsX86 = true;
#define CMCRT_X86_HAS(feature) __builtin_cpu_supports(feature)
#else
inline constexpr bool kIsX86 = false;
#define CMCRT_X86_HAS(feature) false
#endif
#ifdef __aarch64__
inline constexpr bool kIsArm = true;
#else
inline constexpr bool kIsArm = false;
#endif

/// A back end that runs double_core.h. The costs are those of AVX2, as NEON has not been timed.
constexpr BackendTraits in_doubles(const char* name, bool is_built, bool (*suits_processor)()) {
  return {.name = name,
          .lanes = 4,
          .is_built = is_built,
          .suits_processor = suits_processor,
          .prime_bits = 52,
          .narrow_bits = 51,
          .narrow_column_bits = 50,
          .transform_bits = 46,
          .limb_bits = 26,
          .sums_on_limbs = false,
          .narrow = {0.052, 1.1},
          .wide = {0.082, 1.6},
          .wide_column_half = 0.082,
          .wide_digit_halves = 8,
          .least_gcd_degree = 12};
}

/// By Backend. Of those that one processor runs, a later one is faster.
inline constexpr std::array kBackends{
    BackendTraits{.name = "portable",
                  .lanes = 1,
                  .is_built = true,
                  .suits_processor = [] { return true; },
                  .prime_bits = 62,
                  .narrow_bits = 62,
                  .narrow_column_bits = 62,
                  .transform_bits = 56,
                  .limb_bits = 52,
                  .sums_on_limbs = false,
                  .narrow = {0.22, 2.8},
                  .wide = {0.33, 3.4},
                  .wide_column_half = 0.33,
                  .wide_digit_halves = 30,
                  .least_gcd_degree = 64},
    in_doubles("avx2", kIsX86, [] { return CMCRT_X86_HAS("avx2") && CMCRT_X86_HAS("fma"); }),
    BackendTraits{
        .name = "avx512",
        .lanes = 8,
        .is_built = kIsX86,
        .suits_processor = [] { return CMCRT_X86_HAS("avx512ifma") && CMCRT_X86_HAS("avx512dq"); },
        .prime_bits = 52,
        .narrow_bits = 50,
        .narrow_column_bits = 49,
        .transform_bits = 46,
        .limb_bits = 52,
        .sums_on_limbs = true,
        .narrow = {0.021, 0.48},
        .wide = {0.028, 0.52},
        .wide_column_half = 0.021,
        .wide_digit_halves = 20,
        .least_gcd_degree = 12},
    in_doubles("neon", kIsArm, [] { return true; })};  // Every 64-bit ARM processor has it.

constexpr const BackendTraits& traits_of(Backend backend) {
  return kBackends.at(static_cast<size_t>(backend));
}

/// The traits of the kernels that a back end uses for CRT primes of that size.
constexpr const BackendTraits& traits_for(Backend backend, double prime_bits) {
  return traits_of(prime_bits < traits_of(backend).prime_bits ? backend : Backend::kPortable);
}

constexpr unsigned lane_count(Backend backend) { return traits_of(backend).lanes; }
inline std::string to_string(Backend backend) { return traits_of(backend).name; }

std::vector<Backend> all_backends();
/// Those that this processor runs, slowest first.
std::vector<Backend> available_backends();

/// All the names, with commas between them.
std::string backend_names();
/// The inverse of to_string. Throws InputError for an unknown name, or one this processor lacks.
Backend parse_backend(std::string_view name);

/// Kernel::compiled_for<backend>(), which a file *.lanes.cpp defines; see prelude.h. Requires a
/// back end that is available.
template <class Kernel, size_t kIndex = kBackends.size() - 1>
Kernel kernel_for(Backend backend) {
  constexpr auto kBackend = static_cast<Backend>(kIndex);
  if constexpr (kIndex == 0) {
    CMCRT_REQUIRE(backend == kBackend);
    return Kernel::template compiled_for<kBackend>();
  } else {
    if constexpr (traits_of(kBackend).is_built) {
      if (backend == kBackend) return Kernel::template compiled_for<kBackend>();
    }
    return kernel_for<Kernel, kIndex - 1>(backend);
  }
}

}  // namespace cmcrt
