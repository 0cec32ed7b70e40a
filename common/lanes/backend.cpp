#include "common/lanes/backend.h"

#include <algorithm>

#include "common/error.h"

namespace cmcrt {

std::vector<Backend> available_backends() {
  std::vector<Backend> backends{Backend::kPortable};
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
    backends.push_back(Backend::kAvx2);
  }
  if (__builtin_cpu_supports("avx512ifma") && __builtin_cpu_supports("avx512dq")) {
    backends.push_back(Backend::kAvx512);
  }
#endif
  return backends;
}

Backend best_backend() { return available_backends().back(); }

std::string to_string(Backend backend) {
  return backend == Backend::kAvx512 ? "avx512" : backend == Backend::kAvx2 ? "avx2" : "portable";
}

Backend parse_backend(std::string_view name) {
  for (const Backend backend : {Backend::kPortable, Backend::kAvx2, Backend::kAvx512}) {
    if (name != to_string(backend)) continue;
    if (std::ranges::count(available_backends(), backend) != 0) return backend;
    throw InputError("this processor cannot run the back end " + to_string(backend) +
                     "; its best is " + to_string(best_backend()));
  }
  throw InputError("unknown back end; the choices are portable, avx2, avx512");
}

}  // namespace cmcrt
