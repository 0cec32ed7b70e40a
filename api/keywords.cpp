#include "api/keywords.h"

#include <algorithm>
#include <array>

namespace cmcrt {

std::string keyword_of(std::string_view option) {
  std::string keyword(option.substr(std::min(option.size(), option.find_first_not_of('-'))));
  std::ranges::replace(keyword, '-', '_');
  return keyword;
}

std::string in_keywords(std::string_view message) {
  constexpr std::array<std::pair<std::string_view, const char*>, 7> kPhrases{
      {{"the subgroup order", "subgroup_order"},
       {"the twist's cofactor", "twist_cofactor"},
       {"the search limit", "search_limit"},
       {"the modulus", "mod"},
       {"a factor ", "factors: a factor "},
       {"the factor ", "factors: the factor "},
       {"no usable subgroup", "subgroup_order: no usable subgroup"}}};
  std::string text;
  for (const auto& [phrase, keyword] : kPhrases) {
    if (!text.empty() || !message.starts_with(phrase)) continue;
    text = keyword;
    message.remove_prefix(phrase.size());
  }
  for (bool quoted = false; !message.empty();) {
    const bool after_space =
        text.empty() || text.back() == ' ' || text.back() == '(' || text.back() == '`';
    if (message.front() == '\'') quoted = !quoted && after_space;
    const size_t end = message.find_first_not_of("-abcdefghijklmnopqrstuvwxyzD");
    const std::string_view word = message.substr(0, std::max<size_t>(1, end));
    const bool is_option = word == "-D" || word == "-q" || word == "-a" || word == "-b" ||
                           word == "-x" || (word.starts_with("--") && word.size() > 2);
    text += is_option && after_space && !quoted ? keyword_of(word) : std::string(word);
    message.remove_prefix(word.size());
  }
  return text;
}

}  // namespace cmcrt
