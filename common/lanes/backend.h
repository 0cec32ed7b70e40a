// The instruction sets that the vector kernels are compiled for, chosen at run time.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "cmcrt/options.h"

namespace cmcrt {

/// The back ends that this processor runs, slowest first.
std::vector<Backend> available_backends();

/// "portable", "avx2" or "avx512".
std::string to_string(Backend backend);

/// The inverse of to_string. Throws InputError for an unknown name, or one this processor lacks.
Backend parse_backend(std::string_view name);

/// How many CRT primes the back end works on at once. Tasks should hold a multiple of this.
constexpr unsigned lane_count(Backend backend) {
  return backend == Backend::kAvx512 ? 8 : backend == Backend::kAvx2 ? 4 : 1;
}

}  // namespace cmcrt
