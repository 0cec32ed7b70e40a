#include "api/control_groups.h"

#include <algorithm>
#include <fstream>

namespace cmcrt {

std::vector<std::string> control_groups(const std::string& controller,
                                        const std::string& membership_file,
                                        const std::string& root) {
  std::vector<std::string> folders;
  const std::string listed = ',' + controller + ',', own_mount = root + "/" + controller;
  std::ifstream lines(membership_file);
  for (std::string id, controllers, path; std::getline(lines, id, ':') &&
                                          std::getline(lines, controllers, ':') &&
                                          std::getline(lines, path);) {
    if (!controllers.empty() && (',' + controllers + ',').find(listed) == std::string::npos)
      continue;
    for (size_t end = 0; end != std::string::npos;) {
      folders.push_back((controllers.empty() ? root : own_mount) + path);
      end = path.rfind('/');
      path.resize(std::min(end, path.size()));
    }
  }
  return folders;
}

}  // namespace cmcrt
