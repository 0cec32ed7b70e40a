// The kinds of value that options have, from text to a member of RequestOptions and back.
#pragma once

#include <functional>

#include "api/request_options.h"
#include "cmcrt/specs.h"
#include "common/text/number.h"

namespace cmcrt {

struct Codec {
  /// Throws InputError, which calls the option by `name`.
  std::function<void(const Message& name, const std::string& text, RequestOptions& asked)> read;
  /// In decimal, or none if it need not be given. Stored jobs are found by this text, so it is
  /// frozen.
  std::function<Value(const RequestOptions& asked)> write;
  bool takes_several = false;
};

/// The values of a list; none if it is not given. Throws InputError if they are too many.
std::vector<std::string> list_items(const Value& text);

/// A member of RequestOptions, or of its conditions, style or method.
template <class Options, class Type, class Owner>
auto& member_of(Options& asked, Type Owner::*member) {
  return std::get<std::conditional_t<std::is_const_v<Options>, const Owner, Owner>&>(
             std::tie(asked, asked.conditions, asked.style, asked.method)).*
         member;
}

/// parse(name, text) gives the member, which is written unless it is 0 or empty.
template <class Type, class Owner, class Parse>
Codec member_codec(Type Owner::*member, Parse parse) {
  return {[=](const Message& name, const std::string& text, RequestOptions& asked) {
            member_of(asked, member) = parse(name, text);
          },
          [=](const RequestOptions& asked) -> Value {
            const Type& value = member_of(asked, member);
            if (value == Type()) return {};
            if constexpr (requires { *value; }) {
              return *value;
            } else {
              return value;
            }
          }};
}

template <class Owner>
Codec flag_codec(bool Owner::*member) {
  return member_codec(member,
                      [](const Message& /*name*/, const std::string& /*text*/) { return true; });
}

template <class Type, class Owner>
Codec count_codec(Type Owner::*member, uint64_t least, uint64_t most) {
  return member_codec(member, [=](const Message& name, const std::string& text) {
    return parse_count(name, text, least, most);
  });
}

template <class Type, class Owner>
Codec number_codec(Type Owner::*member, size_t most_bits) {
  return member_codec(member, [=](const Message& name, const std::string& text) {
    return parse_bounded(name, text, most_bits);
  });
}

std::vector<Integer> parse_list(const Message& name, const std::string& text, size_t most_items,
                                size_t most_bits);

template <class Owner>
Codec list_codec(std::vector<Integer> Owner::*member, size_t most_items, size_t most_bits) {
  Codec codec = member_codec(member, [=](const Message& name, const std::string& text) {
    return parse_list(name, text, most_items, most_bits);
  });
  codec.takes_several = most_items > 1;
  return codec;
}

/// The place of the text among the words. An empty word cannot be chosen.
size_t parse_choice(const Message& name, const std::string& text,
                    const std::vector<std::string>& words);

/// The words are by the member's value, and the first is its default.
template <class Type, class Owner>
Codec choice_codec(Type Owner::*member, const std::vector<std::string>& words) {
  return {[=](const Message& name, const std::string& text, RequestOptions& asked) {
            member_of(asked, member) = static_cast<Type>(parse_choice(name, text, words));
          },
          [=](const RequestOptions& asked) {
            const auto place = static_cast<size_t>(member_of(asked, member));
            return place == 0 ? Value() : words.at(place);
          }};
}

/// The word "small" sets that member, in place of a number.
Codec or_small(bool CurveStyle::*is_small, const Codec& number);
/// A positive order of a curve.
Codec order_codec(Integer OrderConditions::*member);
/// A modulus, a colon and residues.
Codec congruence_codec(uint64_t OrderConditions::*modulus,
                       std::vector<uint64_t> OrderConditions::*residues);
Codec size_of_D_codec(uint64_t RequestOptions::*member);
/// `cheapest` is the text to write when the choice is left open.
Codec invariant_codec(const Value& cheapest);

// Each of these has one member.

/// Negates a positive D, with a note.
Codec discriminant_codec();
Codec coefficient_a_codec();
Codec factors_codec();
Codec family_codec();

}  // namespace cmcrt
