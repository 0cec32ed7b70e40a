#include "api/option_codecs.h"

#include <algorithm>

#include "api/joined.h"
#include "common/text/message_text.h"

namespace cmcrt {
namespace {

constexpr size_t kMostListItems = 1024;
constexpr int64_t kLargestA = 1'000'000'000;

/// Makes a list of a product such as 2^2*3*(2^127-1). A sum, such as 3*2^5+1, stays one number.
std::string product_as_list(std::string text) {
  std::vector<size_t> signs;
  int depth = 0;
  for (size_t i = 0; i < text.size(); ++i) {
    depth += text[i] == '(' ? 1 : text[i] == ')' ? -1 : 0;
    if (depth != 0) continue;
    if (text[i] == '+' || text[i] == '-') return text;
    if (text[i] != '*') continue;
    text[i + 1] == '*' ? void(++i) : signs.push_back(i);
  }
  for (const size_t i : signs) text[i] = Value::kListSeparator;
  return text;
}

void read_factors(const Message& name, std::string text, RequestOptions& asked) {
  if (text.size() > kMaxNumberText) throw OptionError(name + ": the list of factors is too long");
  std::ranges::replace(text, ',', Value::kListSeparator);
  size_t bits = 0;
  for (const std::string& product : list_items(text)) {
    for (const std::string& item : list_items(product_as_list(product))) {
      const Integer value = parse_number(name + ": a factor", item);
      asked.style.add_factor(value);
      if (value < 1)
        throw OptionError(name + ": a factor must be positive, not " + abbreviated(value));
      if ((bits += bit_length(value)) > 2 * kMaxFieldBits ||
          asked.style.factors.size() > kMostListItems)
        throw OptionError(name + ": the factors are too many or too large");
    }
  }
}

void read_discriminant(const Message& name, const std::string& text, RequestOptions& asked) {
  const Integer value = parse_number(name, text);
  if (value == 0) throw InputError("D must be negative, not 0");
  if (abs(value) > kMaxDiscriminant)
    throw InputError("D = " + abbreviated(value) + " is past the limit |D| <= 10^17");
  const int64_t D = -std::abs(value.get_si());
  if ((D & 3) > 1) {
    throw InputError("D = " + std::to_string(D) + " is not a discriminant, as it is not 0 or 1 " +
                     "mod 4; did you mean " + std::to_string(4 * D) + "?");
  }
  if (value > 0) asked.notes.push_back("D must be negative: using D = " + std::to_string(D));
  asked.D = D;
}

}  // namespace

std::vector<std::string> list_items(const Value& text) {
  std::vector<std::string> items;
  for (size_t start = 0; text && start <= text->size();) {
    if (items.size() == kMostListItems) throw InputError("a list has too many values");
    const size_t end = std::min(text->find(Value::kListSeparator, start), text->size());
    items.push_back(text->substr(start, end - start));
    start = end + 1;
  }
  return items;
}

std::vector<Integer> parse_list(const Message& name, const std::string& text, size_t most_items,
                                size_t most_bits) {
  const std::vector<std::string> items = most_items > 1 ? list_items(text) : std::vector{text};
  if (items.size() > most_items) {
    throw OptionError(name + " has too many values: a request has at most " +
                      std::to_string(most_items) + " fields");
  }
  std::vector<Integer> values(items.size());
  for (size_t i = 0; i < items.size(); ++i) values[i] = parse_bounded(name, items[i], most_bits);
  return values;
}

size_t parse_choice(const Message& name, const std::string& text,
                    const std::vector<std::string>& words) {
  const auto found = std::ranges::find(words, text);
  if (found != words.end() && !text.empty()) return found - words.begin();
  throw OptionError("unknown " + Message(name.spelled(as_keyword)) + " " + excerpt(text) +
                    "; the choices are " + joined(words, ", "));
}

Codec or_small(bool CurveStyle::*is_small, const Codec& number) {
  return {[=](const Message& name, const std::string& text, RequestOptions& asked) {
            asked.style.*is_small = text == "small";
            if (text != "small") number.read(name, text, asked);
          },
          [=](const RequestOptions& asked) {
            return asked.style.*is_small ? "small" : number.write(asked);
          }};
}

Codec order_codec(Integer OrderConditions::*member) {
  return member_codec(member, [](const Message& name, const std::string& text) {
    Integer order = parse_bounded(name, text, kMaxFieldBits + 1);
    if (order < 1) throw OptionError(name + " must be positive");
    return order;
  });
}

Codec congruence_codec(uint64_t OrderConditions::*modulus,
                       std::vector<uint64_t> OrderConditions::*residues) {
  const auto read = [=](const Message& name, std::string text, RequestOptions& asked) {
    const size_t colon = text.find(':');
    if (colon == std::string::npos)
      throw OptionError(name + " must be a modulus, a colon and residues, such as 8:3,7");
    const uint64_t M = asked.conditions.*modulus = parse_count(
                           "the modulus of " + name, text.substr(0, colon), 2, uint64_t{1} << 63);
    std::ranges::replace(text, ',', Value::kListSeparator);
    std::set<uint64_t> found;
    for (const std::string& item : list_items(text.substr(colon + 1)))
      found.insert(residue(parse_number("a residue of " + name, item), M));
    (asked.conditions.*residues).assign(found.begin(), found.end());
  };
  return {read, [=](const RequestOptions& asked) {
            Value text;
            for (const uint64_t R : asked.conditions.*residues) {
              text = (text ? *text + "," : std::to_string(asked.conditions.*modulus) + ":") +
                     std::to_string(R);
            }
            return text;
          }};
}

Codec size_of_D_codec(uint64_t RequestOptions::*member) {
  return member_codec(member, [](const Message& name, const std::string& text) {
    const Integer size = abs(parse_number(name, text));
    if (size > kMostScanned) throw OptionError(name + " is past the limit of 10^15");
    return std::max<uint64_t>(size.get_ui(), 1);
  });
}

Codec invariant_codec(const Value& cheapest) {
  return {[](const Message& /*name*/, const std::string& text, RequestOptions& asked) {
            if (text != "best") asked.method.invariant = parse_invariant(text);
          },
          [=](const RequestOptions& asked) {
            return asked.method.invariant ? to_string(*asked.method.invariant) : cheapest;
          }};
}

Codec discriminant_codec() {
  return {read_discriminant,
          [](const RequestOptions& asked) { return asked.D ? Value(*asked.D) : Value(); }};
}

Codec coefficient_a_codec() {
  return member_codec(&CurveStyle::a, [](const Message& name, const std::string& text) {
    const Integer a = parse_number(name, text);
    if (abs(a) <= kLargestA) return a.get_si();
    throw InputError("a = " + abbreviated(a) + " is past the limit |a| <= 10^9");
  });
}

Codec factors_codec() {
  return {read_factors, [](const RequestOptions& asked) { return asked.style.factors; }, true};
}

Codec family_codec() {
  return {[](const Message& name, const std::string& text, RequestOptions& asked) {
            std::vector<std::string> words;
            for (const Family& family : families()) words.emplace_back(family.name);
            asked.family = &families()[parse_choice(name, text, words)];
          },
          [](const RequestOptions& asked) {
            return *asked.family->name == '\0' ? Value() : asked.family->name;
          }};
}

}  // namespace cmcrt
