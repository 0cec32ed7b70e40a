#include "common/lanes/backend.h"

#include <algorithm>

#include "common/text/message.h"

namespace cmcrt {

std::vector<Backend> all_backends() {
  std::vector<Backend> backends(kBackends.size());
  for (size_t i = 0; i < backends.size(); ++i) backends[i] = static_cast<Backend>(i);
  return backends;
}

std::vector<Backend> available_backends() {
  std::vector<Backend> backends = all_backends();
  std::erase_if(backends, [](Backend backend) {
    return !traits_of(backend).is_built || !traits_of(backend).suits_processor();
  });
  return backends;
}

Backend best_backend() { return available_backends().back(); }

std::string backend_names() {
  std::string names;
  for (const BackendTraits& backend : kBackends)
    names.append(names.empty() ? "" : ", ").append(backend.name);
  return names;
}

Backend parse_backend(std::string_view name) {
  for (const Backend backend : all_backends()) {
    if (name != to_string(backend)) continue;
    if (std::ranges::count(available_backends(), backend) != 0) return backend;
    throw OptionError("{backend}: this processor cannot run the back end "_message +
                      to_string(backend) + "; its best is " + to_string(best_backend()));
  }
  throw OptionError("{backend}: unknown back end; the choices are "_message + backend_names());
}

}  // namespace cmcrt
