// Asks PARI/GP for numbers.
#pragma once

#include <string>
#include <vector>

#include "common/arith/integer.h"

namespace cmcrt {

/// What the script prints. Throws if gp complains.
std::string run_gp(const std::string& script);

/// The integers on each line that the script prints.
std::vector<std::vector<Integer>> gp_integers(const std::string& script);

}  // namespace cmcrt
