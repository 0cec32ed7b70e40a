// Messages are written for the command line. Callers of the library know keywords, not options.
#pragma once

#include <string>
#include <string_view>

namespace cmcrt {

/// The keyword of an option: "subgroup_order" for "--subgroup-order".
std::string keyword_of(std::string_view option);

/// The message with a keyword for each option that it names. What it quotes is left as it is.
std::string in_keywords(std::string_view message);

}  // namespace cmcrt
