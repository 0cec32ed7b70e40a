// The Linux control groups that limit this process.
#pragma once

#include <string>
#include <vector>

namespace cmcrt {

/// The folders, under the mount point `root`, of the groups (v1 or v2) that `membership_file` names
/// for the controller, and of their ancestors. They need not exist.
std::vector<std::string> control_groups(const std::string& controller,
                                        const std::string& membership_file,
                                        const std::string& root);

}  // namespace cmcrt
