// Lists in messages and in output.
#pragma once

#include <functional>
#include <string>

namespace cmcrt {

/// The texts of the items, with the separator between them. Empty texts at the front are left out.
template <class Items, class ToText = std::identity>
std::string joined(const Items& items, const char* separator, const ToText& to_text = {}) {
  std::string text;
  for (const auto& item : items)
    text.append(text.empty() ? "" : separator).append(std::invoke(to_text, item));
  return text;
}

}  // namespace cmcrt
